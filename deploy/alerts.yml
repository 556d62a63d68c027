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

      - alert: HoldgateDatabaseDown
        expr: holdgate_database_up == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} cannot use Postgres."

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

      - alert: HoldgateCertificateRejected
        expr: holdgate_tls_reload_failing == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} cannot use its new TLS files, and serves the old ones."
