{{- if .Values.worker.enabled }}
{{- $values := .Values.worker }}
{{- $this := dict "root" . "component" "worker" "values" $values }}
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "vilop.metadata" $this | nindent 2 }}
# In base64, so that the approved bytes arrive as they are.
binaryData:
  compliance.worker.yml: {{ required "worker.manifest is required: give it with --set-file" $values.manifest | b64enc }}
  {{- with $values.controlPlaneCA }}
  ca.crt: {{ b64enc . }}
  {{- end }}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "vilop.metadata" $this | nindent 2 }}
spec:
  replicas: {{ $values.replicas }}
  selector:
    matchLabels:
      {{- include "vilop.selector" $this | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "vilop.selector" $this | nindent 8 }}
      {{- /* A worker reads the authority only at its start. */}}
      annotations: {{ merge (dict "checksum/ca" (sha256sum $values.controlPlaneCA)) $values.podAnnotations | toJson }}
    spec:
      {{- include "vilop.pod" $this | nindent 6 }}
      serviceAccountName: {{ include "vilop.name" $this }}
      containers:
        - args: [worker]
          {{- include "vilop.container" $this | nindent 10 }}
          {{- include "vilop.probes" $this | nindent 10 }}
          ports:
            - {name: metrics, containerPort: 9464}
          envFrom:
            - secretRef: {name: {{ required "worker.secret is required" $values.secret | quote }}}
          env:
            - {name: VILOP_CONTROL_PLANE, value: {{ required "worker.controlPlane is required" $values.controlPlane | quote }}}
            - {name: VILOP_MANIFEST, value: /etc/vilop/config/compliance.worker.yml}
            {{- if $values.controlPlaneCA }}
            - {name: VILOP_CONTROL_PLANE_CA, value: /etc/vilop/config/ca.crt}
            {{- end }}
            {{- include "vilop.env" $this | nindent 12 }}
          volumeMounts:
            - {name: config, mountPath: /etc/vilop/config, readOnly: true}
            {{- range $values.volumeMounts }}
            - {{ toJson . }}
            {{- end }}
      volumes:
        - name: config
          configMap: {name: {{ include "vilop.name" $this }}}
        {{- range $values.volumes }}
        - {{ toJson . }}
        {{- end }}
{{- end }}
