apiVersion: v2
name: strataplan
description: Sample allocation for stratified surveys, as a stateless JSON service
type: application
version: 1.2.0
appVersion: "1.2.0"
kubeVersion: ">=1.25.0-0"
