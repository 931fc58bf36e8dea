# Install one release for the control plane, and one for each source's workers, in the cluster beside its database.
# Every flag of `vilop serve` and `vilop worker` has a variable, which goes under `env` or in the Secret. Under `env`,
# a list is joined with commas. Each key of a Secret becomes a variable, so a reference such as env:NAME can point at one.

image:
  # Required. deploy/Dockerfile builds it.
  repository: ""
  tag: ""
  pullSecrets: []

controlPlane:
  enabled: false
  replicas: 2
  # A Secret with VILOP_CONTROL_DB, as the service's role, and VILOP_SECRET_KEY. VILOP_MAIL and VILOP_EGRESS_PROXY
  # belong there too if they have a password.
  secret: ""
  migration:
    # A Secret with VILOP_CONTROL_DB as the owner's role. Only the job before an install or upgrade gets it.
    secret: ""
    serviceRole: vilop_service
  # A Secret of the type kubernetes.io/tls. Without one, set allowHTTP and end TLS in a proxy.
  tlsSecret: ""
  allowHTTP: false
  service: {type: ClusterIP, annotations: {}}
  # NetworkPolicy peers that may reach the API. None means anybody. The console, the public form and vendors' webhooks
  # use the same port.
  apiFrom: []
  env: {}
  #   VILOP_PUBLIC_URL: https://privacy.example.com
  #   VILOP_TRUSTED_PROXIES: [10.0.4.0/24]
  #   VILOP_MAIL_FROM: privacy@example.com
  #   VILOP_ALLOW_NETWORKS: [10.1.0.0/16]
  #   VILOP_EGRESS_PROXY: http://proxy.internal:3128
  #   VILOP_NO_PUBLIC_FORM: "true"
  #   VILOP_OIDC_ISSUER: https://accounts.example.com
  #   VILOP_OIDC_CLIENT_ID: vilop
  #   VILOP_OIDC_CLIENT_SECRET: env:OIDC_CLIENT_SECRET
  #   VILOP_ANTHROPIC_KEY: env:ANTHROPIC_KEY
  # NetworkPolicy egress rules. None leaves egress open. docs/deployment.md lists what each plane must reach.
  egress: []
  #   - ports: [{port: 53, protocol: UDP}, {port: 53, protocol: TCP}]
  #   - {to: [{ipBlock: {cidr: 10.0.8.0/24}}], ports: [{port: 5432}]}
  #   - ports: [{port: 443}, {port: 587}]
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
  # A Secret with VILOP_DB, VILOP_WORKER_CREDENTIAL, VILOP_MASTER_KEY and VILOP_HMAC_KEY. Add VILOP_MAIL, and the
  # variables that the manifest's buckets, processors and SMS gateway refer to.
  secret: ""
  env: {}
  #   VILOP_MAIL_FROM: privacy@example.com
  #   HTTPS_PROXY: http://proxy.internal:3128
  # As for the control plane.
  egress: []
  # Such as the role that may use the master key in KMS, and delete from the manifest's buckets.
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
