# promtool test rules deploy/alerts_test.yml
rule_files: [alerts.yml]

tests:
  - name: a healthy replica raises nothing, and neither do a backend's errors or a caller's
    interval: 1m
    input_series:
      - { series: 'up{job="holdgate",instance="a"}', values: 1x20 }
      - { series: 'holdgate_database_up{job="holdgate",instance="a"}', values: 1x20 }
      - { series: holdgate_backends_down, values: 0x20 }
      - { series: holdgate_restarts_total, values: 0x20 }
      - { series: 'holdgate_requests_total{method="POST /a",code="502"}', values: 0+60x20 }
      - { series: 'holdgate_requests_total{method="POST /a",code="403"}', values: 0+60x20 }
      - { series: 'holdgate_requests_total{method="GET /readyz",code="503"}', values: 0+6x20 }
    promql_expr_test:
      - { expr: ALERTS, eval_time: 20m, exp_samples: [] }

  - name: no scrape job at all
    interval: 1m
    promql_expr_test:
      - expr: group by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 5m
        exp_samples: [{ labels: '{alertname="HoldgateMetricsAbsent"}', value: 1 }]

  - name: one target answers, but not with Holdgate's metrics
    interval: 1m
    input_series:
      - { series: 'up{job="holdgate",instance="a"}', values: 1x10 }
      - { series: 'up{job="holdgate",instance="b"}', values: 1x10 }
      - { series: 'holdgate_database_up{job="holdgate",instance="a"}', values: 1x10 }
    promql_expr_test:
      - expr: group by (alertname, instance) (ALERTS{alertstate="firing"})
        eval_time: 5m
        exp_samples: [{ labels: '{alertname="HoldgateMetricsAbsent",instance="b"}', value: 1 }]

  - name: a few failing writes among many reads, a backend that is down, and a crash
    interval: 1m
    input_series:
      - { series: 'up{job="holdgate",instance="a"}', values: 1x10 }
      - { series: 'holdgate_database_up{job="holdgate",instance="a"}', values: 1x10 }
      - { series: 'holdgate_requests_total{method="Get",code="OK"}', values: 0+6000x10 }
      - { series: 'holdgate_requests_total{method="Submit",code="UNAVAILABLE"}', values: 0+2x10 }
      - { series: holdgate_backends_down, values: 0 0 1x8 }
      - { series: holdgate_restarts_total, values: 0 0 1x8 }
    promql_expr_test:
      - expr: group by (alertname, method) (ALERTS{alertstate="firing"})
        eval_time: 10m
        exp_samples:
          - { labels: '{alertname="HoldgateCallsFailing",method="Submit"}', value: 1 }
          - { labels: '{alertname="HoldgateBackendDown"}', value: 1 }
          - { labels: '{alertname="HoldgateLoopCrashed"}', value: 1 }
