package holdgate

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"runtime/debug"
	"strings"
	"time"
	"unicode/utf8"

	"google.golang.org/protobuf/types/known/durationpb"

	pb "holdgate/gen/holdgatev1"
)

const (
	usualLease     = 15 * time.Second
	maxResultBytes = 1 << 20
	maxDetailBytes = 4 << 10
	// How long a worker that is stopping waits for a report to get through.
	patienceInLeases = 4
)

// carryOut runs a task's handler under its lease, and reports how it ended.
func (w *worker) carryOut(stop context.Context, task *pb.Task) {
	leased, end := context.WithCancelCause(context.WithoutCancel(stop))
	defer end(nil)
	go func() { end(w.keepLease(leased, task)) }()

	report := &pb.CompleteRequest{ApprovalId: task.GetApprovalId(), FencingToken: task.GetFencingToken()}
	// A goroutine of its own, so that not even runtime.Goexit in a handler skips the report.
	handled := make(chan struct{})
	go func() {
		defer close(handled)
		w.invoke(leased, task, report)
	}()
	<-handled
	if failure := w.complete(stop, report, leaseOf(task.GetLease())); failure != nil {
		w.log.Error("holdgate: the outcome was not recorded",
			"approval_id", task.GetApprovalId(), "outcome", report.GetOutcome().String(), "error", failure)
	}
}

// invoke fills in the report. Whatever goes wrong once the handler has returned leaves its outcome standing.
func (w *worker) invoke(ctx context.Context, task *pb.Task, report *pb.CompleteRequest) {
	report.Outcome = pb.Outcome_OUTCOME_UNKNOWN
	defer func() {
		if cause := recover(); cause != nil {
			report.Detail = detail(fmt.Sprint("panic: ", cause))
			w.log.Error("holdgate: a handler panicked",
				"approval_id", task.GetApprovalId(), "error", report.Detail, "stack", string(debug.Stack()))
		}
	}()
	handler, known := w.handlers[task.GetAction()]
	if !known {
		report.Outcome, report.Detail = pb.Outcome_OUTCOME_RETRY, "this worker has no handler for the action"
		return
	}
	result, err := handler(ctx, Task{
		ApprovalID:   task.GetApprovalId(),
		Action:       task.GetAction(),
		Body:         json.RawMessage(cmp.Or(task.GetBody(), "{}")),
		Attempt:      int(task.GetAttempt()),
		FencingToken: task.GetFencingToken(),
		Labels:       task.GetLabels(),
	})
	if err == nil {
		report.Outcome = pb.Outcome_OUTCOME_EXECUTED
		if text, err := marshal(result); err == nil && len(text) <= maxResultBytes && utf8.ValidString(text) {
			report.Result = text
		}
		return
	}
	report.Detail = detail(err.Error())
	var verdict *notRun
	switch {
	case !errors.As(err, &verdict):
		w.log.Error("holdgate: a handler failed", "approval_id", task.GetApprovalId(), "error", err)
	case verdict.retry:
		report.Outcome, report.RetryAfter = pb.Outcome_OUTCOME_RETRY, durationpb.New(max(verdict.after, 0))
	default:
		report.Outcome = pb.Outcome_OUTCOME_REFUSED
	}
}

// keepLease returns when ctx ends or the lease is lost.
func (w *worker) keepLease(ctx context.Context, task *pb.Task) error {
	request := &pb.HeartbeatRequest{ApprovalId: task.GetApprovalId(), FencingToken: task.GetFencingToken()}
	interval := leaseOf(task.GetLease()) / 3
	for delay := interval; ; {
		w.client.pause(ctx, delay)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		reply, failure := retry(ctx, w.client, w.client.workers.Heartbeat, request, interval, forever, false)
		switch {
		case failure == nil:
			interval = leaseOf(cmp.Or(reply.GetLease(), task.GetLease())) / 3
			delay = interval
		case failure.endsLease():
			return failure
		default:
			delay = interval / 5
		}
	}
}

// complete gives up only on a worker that is stopping: the server keeps leases through an outage.
func (w *worker) complete(stop context.Context, report *pb.CompleteRequest, lease time.Duration) *Error {
	ctx := context.WithoutCancel(stop)
	started := time.Now()
	for failures := 0; ; failures++ {
		_, failure := attempt(ctx, w.client, w.client.workers.Complete, report, w.client.attemptTimeout)
		if failure == nil || !failure.survivable() || (stop.Err() != nil && time.Since(started) > patienceInLeases*lease) {
			return failure
		}
		w.client.pause(ctx, backoffAfter(failures, failure.RetryAfter))
	}
}

func leaseOf(lease *durationpb.Duration) time.Duration {
	return cmp.Or(lease.AsDuration(), usualLease)
}

// detail makes any text fit to send: protobuf refuses a string that is not UTF-8.
func detail(text string) string {
	return strings.ToValidUTF8(text[:min(len(text), maxDetailBytes)], "\uFFFD")
}
