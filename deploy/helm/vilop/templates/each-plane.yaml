{{- if not (or .Values.controlPlane.enabled .Values.worker.enabled) }}
{{- fail "set controlPlane.enabled or worker.enabled" }}
{{- end }}
{{- range $component, $values := dict "control-plane" .Values.controlPlane "worker" .Values.worker }}
{{- if $values.enabled }}
{{- $this := dict "root" $ "component" $component "values" $values }}
---
apiVersion: v1
kind: ServiceAccount
metadata:
  {{- include "vilop.metadata" $this | nindent 2 }}
  annotations: {{ toJson $values.serviceAccountAnnotations }}
automountServiceAccountToken: false
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "vilop.metadata" $this | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "vilop.selector" $this | nindent 6 }}
  policyTypes: [Ingress{{ if $values.egress }}, Egress{{ end }}]
  ingress:
    {{- /* A rule without peers would let everybody in. */}}
    {{- with $.Values.metrics.from }}
    - ports: [{port: metrics, protocol: TCP}]
      from: {{ toJson . }}
    {{- end }}
    {{- if eq $component "control-plane" }}
    - ports: [{port: api, protocol: TCP}]
      from: {{ toJson $values.apiFrom }}
    {{- end }}
  {{- with $values.egress }}
  egress: {{ toJson . }}
  {{- end }}
{{- if $.Values.metrics.podMonitor.enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  {{- include "vilop.metadata" $this | nindent 2 }}
    {{- range $name, $value := $.Values.metrics.podMonitor.labels }}
    {{ $name }}: {{ quote $value }}
    {{- end }}
spec:
  selector:
    matchLabels:
      {{- include "vilop.selector" $this | nindent 6 }}
  podMetricsEndpoints: [{port: metrics}]
{{- end }}
{{- end }}
{{- end }}
