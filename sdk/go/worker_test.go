package holdgate

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"runtime"
	"strings"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/protobuf/types/known/durationpb"

	pb "holdgate/gen/holdgatev1"
)

var quiet = WorkOptions{Concurrency: 3, Logger: slog.New(slog.DiscardHandler)}

func tasks(count int) *pb.ClaimResponse {
	reply := &pb.ClaimResponse{}
	for range count {
		reply.Tasks = append(reply.Tasks, &pb.Task{Action: "x", Lease: durationpb.New(900 * time.Millisecond)})
	}
	return reply
}

// workOnce runs a worker that is told to stop while its first claim is in flight.
func workOnce(t *testing.T, m *mock, handler Handler) *pb.CompleteRequest {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	m.claim.answer = func(context.Context, int) (*pb.ClaimResponse, error) {
		stop()
		return tasks(1), nil
	}
	check(t, m.connect(t).Work(ctx, map[string]Handler{"x": handler}, quiet), nil)
	return m.complete.seen()[0]
}

func ending(result any, err error) Handler {
	return func(context.Context, Task) (any, error) { return result, err }
}

type panicsInJSON struct{}

func (panicsInJSON) MarshalJSON() ([]byte, error) { panic("broke") }

func TestHandlerEndings(t *testing.T) {
	for name, want := range map[string]struct {
		handler Handler
		outcome pb.Outcome
		result  string
	}{
		"value":         {ending(uint64(math.MaxUint64), nil), pb.Outcome_OUTCOME_EXECUTED, "18446744073709551615"},
		"not JSON":      {ending(math.NaN(), nil), pb.Outcome_OUTCOME_EXECUTED, ""},
		"panic in JSON": {ending(panicsInJSON{}, nil), pb.Outcome_OUTCOME_EXECUTED, ""},
		"oversized":     {ending(strings.Repeat("é", 600_000), nil), pb.Outcome_OUTCOME_EXECUTED, ""},
		"refuse":        {ending(nil, fmt.Errorf("wrapped: %w", Refuse(nil))), pb.Outcome_OUTCOME_REFUSED, ""},
		"retry":         {ending(nil, Retry(errors.New("busy"), time.Second)), pb.Outcome_OUTCOME_RETRY, ""},
		"error":         {ending(nil, errors.New("not UTF-8: \xff")), pb.Outcome_OUTCOME_UNKNOWN, ""},
		"panic":         {func(context.Context, Task) (any, error) { panic("broke") }, pb.Outcome_OUTCOME_UNKNOWN, ""},
		"goexit":        {func(context.Context, Task) (any, error) { runtime.Goexit(); return 1, nil }, pb.Outcome_OUTCOME_UNKNOWN, ""},
	} {
		t.Run(name, func(t *testing.T) {
			report := workOnce(t, &mock{}, want.handler)
			equal(t, report.Outcome, want.outcome)
			equal(t, report.Result, want.result)
		})
	}
}

func TestLostLeaseEndsTheHandlersContext(t *testing.T) {
	m := &mock{}
	m.heartbeat.answer = func(context.Context, int) (*pb.HeartbeatResponse, error) {
		return nil, refusal(codes.FailedPrecondition, "LEASE_LOST", 0)
	}
	var cause error
	workOnce(t, m, func(ctx context.Context, _ Task) (any, error) {
		<-ctx.Done()
		cause = context.Cause(ctx)
		return nil, cause
	})
	equal(t, check(t, cause, ErrFailedPrecondition).Reason, "ERROR_REASON_LEASE_LOST")
}

func TestHeartbeatsGoOnWhileTheReportIsRetried(t *testing.T) {
	m := &mock{}
	ctx, stop := context.WithTimeout(t.Context(), time.Minute)
	defer stop()
	m.claim.answer = func(_ context.Context, call int) (*pb.ClaimResponse, error) { return tasks(1 - call), nil }
	m.complete.answer = func(context.Context, int) (*pb.CompleteResponse, error) {
		if len(m.heartbeat.seen()) < 2 {
			return nil, errAway
		}
		stop()
		return &pb.CompleteResponse{}, nil
	}
	check(t, m.connect(t).Work(ctx, map[string]Handler{"x": ending(1, nil)}, quiet), nil)
	check(t, ctx.Err(), context.Canceled)
}

func TestClaimsAskForFreeSlotsAndARetryKeepsItsID(t *testing.T) {
	m := &mock{}
	release := make(chan struct{})
	m.claim.answer = func(_ context.Context, call int) (*pb.ClaimResponse, error) {
		switch call {
		case 0:
			return nil, errAway
		case 1:
			return tasks(2), nil
		}
		close(release)
		return nil, refusal(codes.Unauthenticated, "UNAUTHENTICATED", 0)
	}
	handlers := map[string]Handler{"x": func(context.Context, Task) (any, error) { return <-release, nil }}
	check(t, m.connect(t).Work(t.Context(), handlers, quiet), ErrUnauthenticated)
	first, retried, next := m.claim.seen()[0], m.claim.seen()[1], m.claim.seen()[2]
	equal(t, []any{first.MaxTasks, next.MaxTasks, first.Actions}, []any{int32(3), int32(1), []string{"x"}})
	equal(t, retried.ClaimId, first.ClaimId)
	equal(t, next.ClaimId == first.ClaimId, false)
	equal(t, len(m.complete.seen()), 2)
}

func TestDecodeSkipsAByteOrderMark(t *testing.T) {
	const text = "\uFEFF{\"order\": 7}"
	task := Task{Body: []byte(text)}
	var body struct{ Order int64 }
	check(t, task.Decode(&body), nil)
	equal(t, body.Order, 7)
	equal(t, string(task.Body), text)
}
