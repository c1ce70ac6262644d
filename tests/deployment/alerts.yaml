rule_files: [rules.yaml]
tests:
  - interval: 1m
    input_series:
      - series: up{namespace="stats", job="survey-strataplan"}
        values: 1x30 0x30
      - series: strataplan_http_requests_total{namespace="stats", job="survey-strataplan", route="/v1/frontiers", status="200"}
        values: 0+10x60
      - series: strataplan_http_requests_total{namespace="stats", job="survey-strataplan", route="/v1/frontiers", status="503"}
        values: 0x30 0+5x30
      - series: strataplan_http_requests_total{namespace="stats", job="survey-strataplan", route="/v1/frontiers", status="500"}
        values: _x50 1x10
    promql_expr_test:
      - expr: count by (alertname) (ALERTS)
        eval_time: 25m
        exp_samples: []
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 55m
        exp_samples:
          - {labels: '{alertname="StrataplanDown"}', value: 1}
          - {labels: '{alertname="StrataplanFailing"}', value: 1}
          - {labels: '{alertname="StrataplanOverloaded"}', value: 1}
