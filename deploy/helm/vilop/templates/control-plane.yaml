{{- if .Values.controlPlane.enabled }}
{{- $values := .Values.controlPlane }}
{{- $this := dict "root" . "component" "control-plane" "values" $values }}
{{- if not (or $values.tlsSecret $values.allowHTTP) }}
{{- fail "set controlPlane.tlsSecret, or controlPlane.allowHTTP behind a proxy that ends TLS" }}
{{- end }}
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
      annotations: {{ toJson $values.podAnnotations }}
    spec:
      {{- include "vilop.pod" $this | nindent 6 }}
      serviceAccountName: {{ include "vilop.name" $this }}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              {{- include "vilop.selector" $this | nindent 14 }}
      containers:
        - args: [serve]
          {{- include "vilop.container" $this | nindent 10 }}
          {{- include "vilop.probes" $this | nindent 10 }}
          lifecycle:
            # Time for the Service to stop sending calls, before the listener closes.
            preStop: {sleep: {seconds: 5}}
          ports:
            - {name: api, containerPort: 8080}
            - {name: metrics, containerPort: 9464}
          envFrom:
            - secretRef: {name: {{ required "controlPlane.secret is required" $values.secret | quote }}}
          env:
            - {name: VILOP_LISTEN, value: ":8080"}
            {{- if $values.tlsSecret }}
            - {name: VILOP_TLS_CERT, value: /etc/vilop/tls/tls.crt}
            - {name: VILOP_TLS_KEY, value: /etc/vilop/tls/tls.key}
            {{- else }}
            - {name: VILOP_ALLOW_HTTP, value: "true"}
            {{- end }}
            {{- include "vilop.env" $this | nindent 12 }}
          volumeMounts:
            {{- if $values.tlsSecret }}
            - {name: tls, mountPath: /etc/vilop/tls, readOnly: true}
            {{- end }}
            {{- range $values.volumeMounts }}
            - {{ toJson . }}
            {{- end }}
      volumes:
        {{- if $values.tlsSecret }}
        - name: tls
          secret: {secretName: {{ quote $values.tlsSecret }}, defaultMode: 288} # 0440
        {{- end }}
        {{- range $values.volumes }}
        - {{ toJson . }}
        {{- end }}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "vilop.metadata" $this | nindent 2 }}
  annotations: {{ toJson $values.service.annotations }}
spec:
  type: {{ $values.service.type }}
  selector:
    {{- include "vilop.selector" $this | nindent 4 }}
  ports:
    {{- if $values.tlsSecret }}
    - {name: https, port: 443, targetPort: api}
    {{- else }}
    - {name: http, port: 80, targetPort: api}
    {{- end }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  {{- include "vilop.metadata" $this | nindent 2 }}
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      {{- include "vilop.selector" $this | nindent 6 }}
{{- end }}
