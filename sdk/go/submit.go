package holdgate

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"time"
	"unicode/utf8"

	"google.golang.org/protobuf/types/known/durationpb"

	pb "holdgate/gen/holdgatev1"
)

// A SubmitOption adds to a write.
type SubmitOption func(*submission)

type submission struct {
	request  *pb.SubmitRequest
	onHeld   func(*Approval)
	onEdited func(*Approval)
	patient  bool
}

// WithIdempotencyKey makes a write safe to repeat across processes. By default each call makes its own.
func WithIdempotencyKey(key string) SubmitOption {
	return func(s *submission) { s.request.IdempotencyKey = key }
}

// WithJustification tells reviewers why the write is needed.
func WithJustification(text string) SubmitOption {
	return func(s *submission) { s.request.Justification = text }
}

// WithTTL shortens the time that the policy allows for a decision.
func WithTTL(ttl time.Duration) SubmitOption {
	return func(s *submission) { s.request.Ttl = durationpb.New(ttl) }
}

// WithLabels attaches labels, which policies and reviewers see.
func WithLabels(labels map[string]string) SubmitOption {
	return func(s *submission) { s.request.Labels = labels }
}

// DryRun makes [Client.Submit] answer with the status that the entry would start in, and store nothing.
func DryRun() SubmitOption {
	return func(s *submission) { s.request.DryRun = true }
}

// OnHeld calls notify once if the write has to wait for a decision.
func OnHeld(notify func(*Approval)) SubmitOption {
	return func(s *submission) { s.onHeld = notify }
}

// OnEdited makes [Client.Run] call notify with the final entry, before it returns, if a reviewer
// changed the body.
func OnEdited(notify func(*Approval)) SubmitOption {
	return func(s *submission) { s.onEdited = notify }
}

// Submit hands in a write. A body that is a string, a []byte or a [json.RawMessage] is JSON text and
// is sent untouched; anything else goes through encoding/json. A write that a rule denies is no
// error: it comes back rejected.
func (c *Client) Submit(ctx context.Context, action string, body any, options ...SubmitOption) (*Approval, error) {
	write := newSubmission(action, options)
	approval, err := c.submit(ctx, body, write)
	if err == nil && !write.request.DryRun {
		write.tellOfHold(approval)
	}
	return approval, err
}

// Run submits a write, waits until it is final and returns what [Result] does.
func (c *Client) Run(ctx context.Context, action string, body any, options ...SubmitOption) (json.RawMessage, error) {
	write := newSubmission(action, options)
	if write.request.DryRun {
		return nil, invalid("a dry run has no result; use Submit")
	}
	write.patient = true
	approval, err := c.submit(ctx, body, write)
	if unanswered(err) {
		return nil, leftOpen(err)
	} else if err != nil {
		return nil, err
	}
	if !approval.GetDone() {
		if approval.GetExecution().GetBackendType() == pb.BackendType_BACKEND_TYPE_CALLER {
			return nil, c.withdrawFromCallerBackend(ctx, approval)
		}
		write.tellOfHold(approval)
		if approval, err = c.Wait(ctx, approval.GetApprovalId()); err != nil {
			return nil, leftOpen(err)
		}
	}
	if write.onEdited != nil && len(approval.GetChanges()) > 0 {
		write.onEdited(approval)
	}
	return Result(approval)
}

func unanswered(err error) bool {
	return errors.Is(err, ErrUnavailable) || errors.Is(err, ErrClosed) ||
		errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
}

// Only the submitter can carry out such an entry, so waiting for it would never end.
func (c *Client) withdrawFromCallerBackend(ctx context.Context, approval *Approval) error {
	id := approval.GetApprovalId()
	why := approval.GetAction() + " is on a caller backend, so Holdgate will not run it; claim it through WorkerService"
	if _, err := c.Cancel(ctx, id, why); err != nil {
		return err
	}
	return about(id, fromReason(pb.ErrorReason_ERROR_REASON_WRONG_BACKEND_TYPE, why))
}

func newSubmission(action string, options []SubmitOption) submission {
	write := submission{request: &pb.SubmitRequest{Action: action}}
	for _, option := range options {
		option(&write)
	}
	if write.request.IdempotencyKey == "" {
		write.request.IdempotencyKey = rand.Text()
	}
	return write
}

func (c *Client) submit(ctx context.Context, body any, write submission) (*Approval, error) {
	text, err := bodyText(body)
	if err != nil {
		return nil, invalid(fmt.Sprintf("the body cannot be written as JSON: %v", err))
	}
	if !utf8.ValidString(text) {
		return nil, invalid("the body is not valid UTF-8")
	}
	write.request.Body = text
	reply, failure := retry(ctx, c, c.approvals.Submit, write.request, c.attemptTimeout, c.retryFor, write.patient)
	if failure != nil {
		failure.IdempotencyKey = write.request.IdempotencyKey
		return nil, failure
	}
	return reply.GetApproval(), nil
}

func (s submission) tellOfHold(approval *Approval) {
	if s.onHeld != nil && approval.GetStatus() == StatusPendingApproval {
		s.onHeld(approval)
	}
}

func bodyText(body any) (string, error) {
	switch body := body.(type) {
	case string:
		return body, nil
	case []byte:
		return string(body), nil
	case json.RawMessage:
		return string(body), nil
	}
	text, err := marshal(body)
	if text == "null" {
		return "{}", nil
	}
	return text, err
}

// marshal leaves <, > and & alone, so that a backend gets the text as it was written.
func marshal(value any) (string, error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	return string(bytes.TrimSpace(text.Bytes())), err
}
