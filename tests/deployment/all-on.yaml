image: {pullSecrets: [registry]}
settings: {MAX_CELLS: 20000000, QUEUE_SECONDS: 0.5, MAX_STRATA: "5000"}
keys: {existingSecret: strataplan-keys}
ingress: {enabled: true, className: nginx, host: strataplan.example, tlsSecret: tls, annotations: {note: text}}
autoscaling: {enabled: true}
podDisruptionBudget: {enabled: true}
networkPolicy:
  enabled: true
  from: [{namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: monitoring}}}]
serviceMonitor: {enabled: true, labels: {release: prometheus}}
alerts: {enabled: true, labels: {release: prometheus}}
podAnnotations: {note: text}
nodeSelector: {kubernetes.io/os: linux}
tolerations: [{key: batch, operator: Exists}]
affinity:
  podAntiAffinity:
    preferredDuringSchedulingIgnoredDuringExecution: [{weight: 1, podAffinityTerm: {topologyKey: kubernetes.io/hostname}}]
