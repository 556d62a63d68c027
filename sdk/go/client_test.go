package holdgate

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"math"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"

	pb "holdgate/gen/holdgatev1"
)

var pending = &Approval{ApprovalId: "a", Status: StatusPendingApproval}

func holding() *mock {
	m := &mock{}
	m.submit.answer = func(context.Context, int) (*pb.SubmitResponse, error) {
		return &pb.SubmitResponse{Approval: pending}, nil
	}
	return m
}

func TestSubmitRetriesWithOneKeyNoSoonerThanAsked(t *testing.T) {
	m := &mock{}
	m.submit.answer = func(ctx context.Context, call int) (*pb.SubmitResponse, error) {
		switch call {
		case 0:
			<-ctx.Done()
			return nil, ctx.Err()
		case 1:
			return nil, refusal(codes.ResourceExhausted, "TOO_MANY_PENDING", time.Second)
		}
		return &pb.SubmitResponse{Approval: pending}, nil
	}
	started := time.Now()
	_, err := m.connect(t, WithAttemptTimeout(time.Second)).Submit(t.Context(), "x", nil)
	check(t, err, nil)
	equal(t, time.Since(started) >= 2*time.Second, true)
	equal(t, m.submit.seen()[2].IdempotencyKey, m.submit.seen()[0].IdempotencyKey)
}

func TestSubmitThatGivesUpHandsOverItsKey(t *testing.T) {
	m := &mock{}
	m.submit.answer = func(context.Context, int) (*pb.SubmitResponse, error) { return nil, errAway }
	_, err := m.connect(t, WithRetryFor(300*time.Millisecond)).Submit(t.Context(), "x", nil)
	equal(t, check(t, err, ErrUnavailable).IdempotencyKey, m.submit.seen()[0].IdempotencyKey)
}

func TestRefusalFromALaterServerIsTypedAndNotRetried(t *testing.T) {
	m := &mock{}
	m.submit.answer = func(context.Context, int) (*pb.SubmitResponse, error) {
		return nil, refusal(codes.FailedPrecondition, "NEW", 0)
	}
	_, err := m.connect(t).Submit(t.Context(), "x", nil)
	equal(t, check(t, err, ErrFailedPrecondition).Reason, "ERROR_REASON_NEW")
	equal(t, len(m.submit.seen()), 1)
}

func TestWhatCannotBeSentIsRefusedLocally(t *testing.T) {
	m := &mock{}
	client := m.connect(t)
	for _, body := range []any{map[string]any{"n": math.NaN()}, []byte("{\"a\":\"\xff\"}")} {
		_, err := client.Submit(t.Context(), "x", body)
		check(t, err, ErrInvalidArgument)
	}
	_, err := client.Submit(t.Context(), "x", nil, WithJustification("\xff"))
	check(t, err, ErrInvalidArgument)
	equal(t, len(m.submit.seen()), 0)
}

func TestRunOutlastsTheRetryBudgetAndEarlyAnswers(t *testing.T) {
	m := holding()
	m.wait.answer = func(_ context.Context, call int) (*pb.WaitResponse, error) {
		switch call {
		case 0, 2:
			return nil, errAway
		case 1:
			return &pb.WaitResponse{Approval: pending}, nil
		}
		return &pb.WaitResponse{Approval: &Approval{Status: StatusExecuted, Done: true, ExecutionResult: "7"}}, nil
	}
	result, err := m.connect(t, WithRetryFor(0)).Run(t.Context(), "x", nil)
	check(t, err, nil)
	equal(t, string(result), "7")
}

func TestInterruptedRunNamesItsEntry(t *testing.T) {
	for _, want := range []error{context.Canceled, ErrClosed} {
		m := holding()
		client := m.connect(t)
		ctx, cancel := context.WithCancel(t.Context())
		m.wait.answer = func(call context.Context, _ int) (*pb.WaitResponse, error) {
			if want == ErrClosed {
				client.Close()
			} else {
				cancel()
			}
			<-call.Done()
			return nil, call.Err()
		}
		_, err := client.Run(ctx, "x", nil)
		cancel()
		equal(t, check(t, err, want).ApprovalID, "a")
	}
}

func TestFailureFromALaterServerIsOutcomeUnknown(t *testing.T) {
	_, err := Result(&Approval{Status: StatusFailed, Failure: &pb.Failure{Reason: 99}})
	check(t, err, ErrOutcomeUnknown)
}

func TestRefusalAfterAnUnclearAttemptIsOutcomeUnknown(t *testing.T) {
	failure := &pb.Failure{Reason: pb.FailureReason_FAILURE_REASON_BACKEND_REFUSED, MayHaveRun: true}
	_, err := Result(&Approval{Status: StatusFailed, Failure: failure})
	check(t, err, ErrOutcomeUnknown)
}

func TestAnExpiryOrAFailureNamesItsResubmission(t *testing.T) {
	for kind, entry := range map[error]*Approval{
		ErrExpired: {Status: StatusExpired, ResubmittedAs: "next"},
		ErrFailed:  {Status: StatusFailed, ResubmittedAs: "next"},
	} {
		_, err := Result(entry)
		check(t, err, kind)
		if !strings.Contains(err.Error(), "resubmitted as next") {
			t.Fatal(err)
		}
	}
}

func TestPrivateCAIsTrustedOnlyWhenPassed(t *testing.T) {
	m := &mock{}
	m.submit.answer = func(ctx context.Context, _ int) (*pb.SubmitResponse, error) {
		return &pb.SubmitResponse{Approval: &Approval{Action: metadata.ValueFromIncomingContext(ctx, "x-api-key")[0]}}, nil
	}
	server := httptest.NewUnstartedServer(m.server())
	server.EnableHTTP2 = true
	server.StartTLS()
	t.Cleanup(server.Close)
	roots := x509.NewCertPool()
	roots.AddCert(server.Certificate())

	inherited := metadata.AppendToOutgoingContext(t.Context(), "x-api-key", "another service's")
	approval, err := dial(t, server.URL, WithTLS(&tls.Config{RootCAs: roots})).Submit(inherited, "x", nil)
	check(t, err, nil)
	equal(t, approval.Action, testKey)
	_, err = dial(t, server.URL, WithRetryFor(0)).Submit(t.Context(), "x", nil)
	check(t, err, ErrUnavailable)
}
