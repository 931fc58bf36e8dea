{{- if .Values.controlPlane.enabled }}
{{- $values := .Values.controlPlane }}
{{- $this := dict "root" . "component" "migrate" "values" $values }}
apiVersion: batch/v1
kind: Job
metadata:
  {{- include "vilop.metadata" $this | nindent 2 }}
  annotations:
    helm.sh/hook: pre-install,pre-upgrade
    helm.sh/hook-delete-policy: before-hook-creation,hook-succeeded
spec:
  backoffLimit: 3
  template:
    metadata:
      labels:
        {{- include "vilop.selector" $this | nindent 8 }}
    spec:
      {{- include "vilop.pod" $this | nindent 6 }}
      restartPolicy: Never
      containers:
        - args: [migrate]
          {{- include "vilop.container" $this | nindent 10 }}
          envFrom:
            - secretRef: {name: {{ required "controlPlane.migration.secret is required" $values.migration.secret | quote }}}
          env:
            - {name: VILOP_SERVICE_ROLE, value: {{ quote $values.migration.serviceRole }}}
          volumeMounts: {{ toJson $values.volumeMounts }}
      volumes: {{ toJson $values.volumes }}
{{- end }}
