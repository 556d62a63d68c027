version: v2
clean: true
inputs:
  - directory: ../../proto
managed:
  enabled: true
  override:
    - file_option: go_package
      path: holdgate/v1
      value: holdgate/gen/holdgatev1
plugins:
  - local: protoc-gen-go
    out: gen
    opt: module=holdgate/gen
  - local: protoc-gen-go-grpc
    out: gen
    opt: module=holdgate/gen
