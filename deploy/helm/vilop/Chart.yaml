apiVersion: v2
name: vilop
description: Erases people from PostgreSQL databases, keeps what the law requires, and proves it
type: application
version: 0.1.0
kubeVersion: ">=1.30.0-0"
