package holdgate

import (
	"bytes"
	"context"
	"encoding/json"
	"time"
)

// A Task is one attempt at an approved write.
type Task struct {
	// ApprovalID is the same on every attempt, so it serves as an idempotency key.
	ApprovalID string
	Action     string
	// Body is the approved body, byte for byte. Read it with [Task.Decode].
	Body json.RawMessage
	// Attempt counts from 1.
	Attempt int
	// FencingToken is higher on each later lease of the entry.
	FencingToken int64
	Labels       map[string]string
}

// Decode unmarshals the body into v. Unlike [json.Unmarshal], it takes the byte-order mark that the
// server accepts and keeps.
func (t Task) Decode(v any) error {
	return json.Unmarshal(bytes.TrimPrefix(t.Body, []byte("\uFEFF")), v)
}

// A Handler carries out a write and returns its result, which goes through encoding/json. A panic,
// or any error but one from [Refuse] or [Retry], means that the write may have run. The context ends
// when the lease is lost, and not when the worker is told to stop.
type Handler func(ctx context.Context, task Task) (any, error)

// Refuse marks a handler's error: the write did not run, and should not be tried again.
func Refuse(err error) error {
	return &notRun{cause: err}
}

// Retry marks a handler's error: the write did not run, and should be offered again, no sooner
// than after.
func Retry(err error, after time.Duration) error {
	return &notRun{cause: err, retry: true, after: after}
}

type notRun struct {
	cause error
	retry bool
	after time.Duration
}

func (e *notRun) Error() string {
	if e.cause == nil {
		return "the write did not run"
	}
	return e.cause.Error()
}

func (e *notRun) Unwrap() error { return e.cause }
