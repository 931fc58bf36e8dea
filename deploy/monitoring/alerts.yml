# Prometheus rules. Every control plane reports the same gauges from its database, and so does every worker of a source,
# so the rules take their maximum. They expect one job for each source's workers.
groups:
  - name: vilop-control-plane
    rules:
      - alert: VilopControlPlaneAbsent
        expr: absent(vilop_build_info{plane="control"})
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "No control plane is being scraped"
          runbook: docs/runbook.md#a-plane-or-its-database-is-down
      - alert: VilopDatabaseUnreadable
        expr: vilop_database_up == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot read its tables"
          runbook: docs/runbook.md#a-plane-or-its-database-is-down
      - alert: VilopApiErrors
        expr: sum(rate(vilop_http_requests_total{code=~"5.."}[5m])) / sum(rate(vilop_http_requests_total[5m])) > 0.05
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value | humanizePercentage }} of the API's answers are errors"
          runbook: docs/runbook.md#a-plane-or-its-database-is-down
      - alert: VilopCallsRefused
        expr: sum by (code) (rate(vilop_http_requests_total{code=~"401|429"}[10m])) > 0.5
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The API keeps answering {{ $labels.code }}"
          runbook: docs/runbook.md#calls-are-refused
      - alert: VilopCertificateExpiring
        expr: min(vilop_tls_certificate_expiry_timestamp_seconds) - time() < 14 * 86400
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "The API's TLS certificate expires in {{ $value | humanizeDuration }}"
          runbook: docs/runbook.md#rotating-keys
      - alert: VilopNoReadyWorker
        expr: max by (tenant, source) (vilop_workers{status="ready"}) == 0
        for: 30m
        labels: {severity: critical}
        annotations:
          summary: "No worker takes tasks for {{ $labels.tenant }}/{{ $labels.source }}"
          runbook: docs/runbook.md#a-worker-is-blocked
      - alert: VilopWorkerBlocked
        expr: max by (tenant, source) (vilop_workers{status="blocked"}) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "A worker of {{ $labels.tenant }}/{{ $labels.source }} is blocked"
          runbook: docs/runbook.md#a-worker-is-blocked
      - alert: VilopQueueStalled
        expr: max by (tenant, source) (vilop_queue_age_seconds) > 3600
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "A task of {{ $labels.tenant }}/{{ $labels.source }} has waited {{ $value | humanizeDuration }}"
          runbook: docs/runbook.md#requests-are-late
      - alert: VilopRequestsFailed
        expr: max by (tenant) (vilop_erasures{state="FAILED"}) > max by (tenant) (min_over_time(vilop_erasures{state="FAILED"}[1d]))
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Requests of {{ $labels.tenant }} have failed in the last day"
          runbook: docs/runbook.md#failed-requests
      - alert: VilopRequestsNearDeadline
        expr: max by (tenant, state) (vilop_erasures_near_deadline{state!="ON_HOLD"}) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} {{ $labels.state }} requests of {{ $labels.tenant }} have under 7 days left"
          runbook: docs/runbook.md#requests-are-late
      - alert: VilopRequestsPastDeadline
        expr: max by (tenant, state) (vilop_erasures_past_deadline{state!~"ON_HOLD|FAILED"}) > 0
        for: 15m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value }} {{ $labels.state }} requests of {{ $labels.tenant }} are past their deadline"
          runbook: docs/runbook.md#requests-are-late
      - alert: VilopLedgerRewritten
        expr: max by (tenant) (vilop_ledger_alarm or vilop_anchor_status{status="rewritten"}) > 0
        labels: {severity: critical}
        annotations:
          summary: "The ledger of {{ $labels.tenant }} contradicts an earlier checkpoint"
          runbook: docs/runbook.md#a-ledger-alarm
      - alert: VilopAnchoringFails
        expr: max by (tenant) (vilop_anchor_status{status=~"failing|overdue"}) > 0
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "The ledger of {{ $labels.tenant }} is not being anchored"
          runbook: docs/runbook.md#deliveries-fail
      - alert: VilopCallbacksFail
        expr: max by (tenant, kind) (vilop_delivery_oldest_age_seconds) > 3600 or max by (tenant, kind) (vilop_destinations_gone) > 0 or max by (tenant, kind) (delta(vilop_deliveries_failed[1h])) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "A {{ $labels.kind }} of {{ $labels.tenant }} is not getting its deliveries"
          runbook: docs/runbook.md#deliveries-fail
      - alert: VilopWebhooksRefused
        expr: sum by (vendor) (increase(vilop_integration_events_total{result=~"refused|unverified"}[1h])) > 0
        labels: {severity: warning}
        annotations:
          summary: "Webhooks from {{ $labels.vendor }} are refused, so erasure requests may be missed"
          runbook: docs/runbook.md#deliveries-fail
      - alert: VilopCasesOverdue
        expr: max by (tenant) (vilop_cases{sla="OVERDUE"}) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Cases of {{ $labels.tenant }} are past their deadline"
          runbook: docs/rights-desk.md
      - alert: VilopAlertsFail
        expr: max by (tenant, channel) (vilop_alerts_failed) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The deadline alerts of {{ $labels.tenant }} are not getting through by {{ $labels.channel }}"
          runbook: docs/alerts.md
  - name: vilop-workers
    rules:
      - alert: VilopWorkerNotReady
        expr: vilop_worker_ready == 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} takes no tasks"
          runbook: docs/runbook.md#a-worker-is-blocked
      - alert: VilopShredsOverdue
        expr: max by (job) (vilop_worker_overdue_shreds) > 0
        for: 15m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value }} parcels of {{ $labels.job }} have outlived their deadline"
          runbook: docs/runbook.md#overdue-shreds
      - alert: VilopCleanupsWaiting
        expr: max by (job) (vilop_worker_waiting_cleanups) > 0
        for: 6h
        labels: {severity: warning}
        annotations:
          summary: "Rows of {{ $labels.job }} have not been cleaned up after a shred"
          runbook: docs/runbook.md#overdue-shreds
      - alert: VilopFollowUpsFail
        expr: max by (job) (vilop_worker_failing_steps) > 0
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "Steps of {{ $labels.job }} keep failing"
          runbook: docs/steps.md#when-a-step-fails
      - alert: VilopStepsAreLate
        expr: max by (job) (vilop_worker_late_steps) > 0
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "Steps of {{ $labels.job }} are unfinished after three days, and may be waiting for an operator"
          runbook: docs/steps.md#when-a-step-fails
      - alert: VilopReceiptsUnsent
        expr: max by (job) (vilop_worker_unsent_receipts) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The control plane has not accepted {{ $value }} receipts of {{ $labels.job }}"
          runbook: docs/runbook.md#deliveries-fail
      - alert: VilopMailFails
        expr: sum by (job) (increase(vilop_worker_delivery_failures_total{kind="mail"}[1h])) > 5
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Notices or warnings of {{ $labels.job }} are not getting through"
          runbook: docs/runbook.md#deliveries-fail
      - alert: VilopWitnessAlarm
        expr: max by (job) (vilop_worker_ledger_alarm) > 0
        labels: {severity: critical}
        annotations:
          summary: "The workers of {{ $labels.job }} saw the ledger rewritten"
          runbook: docs/runbook.md#a-ledger-alarm
