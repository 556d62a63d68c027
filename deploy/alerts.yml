# Example Prometheus rules. docs/monitoring.md says what to do on each.
# Every replica reports the same figures for what is in Postgres, hence `max`.
groups:
  - name: holdgate
    rules:
      - alert: HoldgateDown
        expr: up{job="holdgate"} == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} does not answer scrapes."

      # Without their metrics, all the other rules would stay silent.
      - alert: HoldgateMetricsAbsent
        expr: >
          absent(up{job="holdgate"})
          or (up{job="holdgate"} == 1 unless on (job, instance) holdgate_database_up)
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "No metrics come from {{ or $labels.instance `any replica` }}."

      - alert: HoldgateDatabaseDown
        expr: holdgate_database_up == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} cannot read from Postgres, or cannot write to it."

      # By method, so that reads that work cannot hide writes that fail.
      - alert: HoldgateCallsFailing
        expr: >
          sum by (method) (rate(holdgate_requests_total{code=~"UNAVAILABLE|INTERNAL|500|503", method!="GET /readyz"}[2m]))
          / sum by (method) (rate(holdgate_requests_total[2m])) > 0.05
        for: 3m
        labels: { severity: critical }
        annotations:
          summary: "{{ $value | humanizePercentage }} of calls to {{ $labels.method }} fail."

      - alert: HoldgateOutcomeUnknown
        expr: max(holdgate_unreconciled_entries) > 0
        labels: { severity: critical }
        annotations:
          summary: "{{ $value }} writes may or may not have run."

      - alert: HoldgateTaskBehind
        expr: max by (task) (holdgate_task_lag_seconds{task!="retention"}) > 120
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "The {{ $labels.task }} task is {{ $value | humanizeDuration }} behind."

      - alert: HoldgateApprovalWaiting
        expr: max(holdgate_oldest_pending_seconds) > 600
        labels: { severity: warning }
        annotations:
          summary: "An entry has waited {{ $value | humanizeDuration }} for a decision."

      - alert: HoldgateBackendDown
        expr: max(holdgate_backends_down) > 0
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: "{{ $value }} backends are down, and their approved writes wait."

      - alert: HoldgateBackendUnreachable
        expr: sum(increase(holdgate_failures_total{reason="backend_unreachable"}[15m])) > 0
        labels: { severity: warning }
        annotations:
          summary: Approved writes failed without reaching their backend.

      - alert: HoldgateShedding
        expr: sum by (limit) (rate(holdgate_shed_total{limit!="slow_client"}[5m])) > 1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "Calls are being refused at the {{ $labels.limit }} limit."

      - alert: HoldgatePoolBusy
        expr: holdgate_pool_connections{state="busy"} / ignoring (state) holdgate_pool_limit >= 0.75
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} keeps most of its Postgres connections busy."

      - alert: HoldgateLoopCrashed
        expr: increase(holdgate_restarts_total[15m]) > 0
        labels: { severity: warning }
        annotations:
          summary: "A background loop of {{ $labels.instance }} crashed, and was started again."

      - alert: HoldgateCertificateRejected
        expr: holdgate_tls_reload_failing == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} cannot use its new TLS files, and serves the old ones."
