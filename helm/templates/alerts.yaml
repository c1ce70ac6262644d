{{- if .Values.alerts.enabled }}
{{- $own := printf "namespace=%q, job=%q" .Release.Namespace (include "strataplan.name" .) }}
{{- $requests := "strataplan_http_requests_total" }}
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  {{- include "strataplan.metadata" . | nindent 2 }}
    {{- with .Values.alerts.labels }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
spec:
  groups:
    - name: strataplan
      rules:
        - alert: StrataplanDown
          expr: |
            absent(up{ {{ $own }} } == 1)
          for: 5m
          labels: {severity: critical}
          annotations:
            summary: No Strataplan pod answers.
        - alert: StrataplanFailing
          {{- /* A series is born at its first failure, which `increase` alone would miss. */}}
          expr: |
            sum(increase({{ $requests }}{ {{ $own }}, status="500" }[15m])) > 0
            or sum({{ $requests }}{ {{ $own }}, status="500" } unless {{ $requests }}{ {{ $own }}, status="500" } offset 15m) > 0
          labels: {severity: warning}
          annotations:
            summary: A request failed with status 500. The log line's `failure` says where.
        {{- range $alert := list
          (list "StrataplanOverloaded" "503" "are refused as busy. Add replicas or cores.")
          (list "StrataplanMissingDeadlines" "504" "pass the deadline. Raise it, or lower the limits.") }}
        - alert: {{ index $alert 0 }}
          expr: |
            sum(rate({{ $requests }}{ {{ $own }}, route=~"/v1/.*", status="{{ index $alert 1 }}" }[10m]))
            / sum(rate({{ $requests }}{ {{ $own }}, route=~"/v1/.*" }[10m])) > 0.05
          for: 10m
          labels: {severity: warning}
          annotations:
            summary: Over 5% of requests {{ index $alert 2 }}
        {{- end }}
        - alert: StrataplanSolverFallbacks
          expr: |
            sum(increase(strataplan_solver_fallbacks_total{ {{ $own }} }[1h])) > 5
          labels: {severity: info}
          annotations:
            summary: cvxpy keeps taking over from the native solver, which makes answers slow.
{{- end }}
