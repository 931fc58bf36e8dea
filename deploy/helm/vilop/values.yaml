# Install one release for the control plane, and one for each source's workers, in the cluster beside its database.
# Every flag of `vilop serve` and `vilop worker` has a variable, which goes under `env` or in the Secret.

image:
  # Required. deploy/Dockerfile builds it.
  repository: ""
  tag: ""
  pullSecrets: []

controlPlane:
  enabled: false
  replicas: 2
  # A Secret with VILOP_CONTROL_DB, as the service's role, and VILOP_SECRET_KEY.
  secret: ""
  migration:
    # A Secret with VILOP_CONTROL_DB as the owner's role. Only the job before an install or upgrade gets it.
    secret: ""
    serviceRole: vilop_service
  # A Secret of the type kubernetes.io/tls. Without one, set allowHTTP and end TLS in a proxy.
  tlsSecret: ""
  allowHTTP: false
  service: {type: ClusterIP, annotations: {}}
  # NetworkPolicy peers that may reach the API. None means anybody.
  apiFrom: []
  env: {}
  # NetworkPolicy egress rules, which must allow DNS too. None leaves egress open.
  egress: []
  serviceAccountAnnotations: {}
  podAnnotations: {}
  resources:
    requests: {cpu: 250m, memory: 128Mi}
    limits: {memory: 512Mi}
  nodeSelector: {}
  tolerations: []
  volumes: []
  volumeMounts: []

worker:
  enabled: false
  replicas: 1
  # Its URL.
  controlPlane: ""
  # PEM, if a private authority vouches for it: --set-file worker.controlPlaneCA=ca.crt
  controlPlaneCA: ""
  # The approved file: --set-file worker.manifest=compliance.worker.yml. Workers reload it without a restart.
  manifest: ""
  # A Secret with VILOP_DB, VILOP_WORKER_CREDENTIAL, VILOP_MASTER_KEY and VILOP_HMAC_KEY.
  secret: ""
  env: {}
  egress: []
  # Such as the role that may use the master key in KMS.
  serviceAccountAnnotations: {}
  podAnnotations: {}
  resources:
    requests: {cpu: 250m, memory: 128Mi}
    limits: {memory: 512Mi}
  nodeSelector: {}
  tolerations: []
  volumes: []
  volumeMounts: []

metrics:
  # NetworkPolicy peers that may scrape. None means nobody.
  from:
    - namespaceSelector:
        matchLabels: {kubernetes.io/metadata.name: monitoring}
  # For the Prometheus operator.
  podMonitor: {enabled: false, labels: {}}
