apiVersion: v1
kind: Pod
metadata:
  name: {{ include "strataplan.name" . }}-smoke
  namespace: {{ .Release.Namespace | quote }}
  labels:
    {{- include "strataplan.releaseLabels" . | nindent 4 }}
    app.kubernetes.io/component: smoke
  annotations:
    helm.sh/hook: test
    helm.sh/hook-delete-policy: before-hook-creation
spec:
  {{- include "strataplan.pod" . | nindent 2 }}
  restartPolicy: Never
  containers:
    - name: smoke
      {{- include "strataplan.container" . | nindent 6 }}
      args: [smoke, "http://{{ include "strataplan.name" . }}:{{ .Values.service.port }}"]
      {{- if .Values.keys.existingSecret }}
      env:
        - name: STRATAPLAN_SMOKE_KEY
          valueFrom:
            secretKeyRef:
              name: {{ .Values.keys.existingSecret | quote }}
              key: {{ .Values.keys.key | quote }}
      {{- end }}
      resources:
        requests: {cpu: 100m, memory: 128Mi}
        limits: {cpu: "1", memory: 256Mi}
