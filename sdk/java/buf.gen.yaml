# Paths are relative to the repository's root, where scripts/sdk/java runs buf.
version: v2
clean: true
managed:
  enabled: true
  override:
    - file_option: java_package
      path: holdgate/v1
      value: holdgate.v1
plugins:
  - protoc_builtin: java
    protoc_path: .tools/java/protoc
    out: sdk/java/src/generated/java
  - local: .tools/java/protoc-gen-grpc-java
    out: sdk/java/src/generated/java
inputs:
  - directory: proto
