package holdgate

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"google.golang.org/genproto/googleapis/rpc/errdetails"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "holdgate/gen/holdgatev1"
)

// How an entry ended, other than by being executed.
var (
	ErrRejected  = errors.New("rejected")
	ErrExpired   = errors.New("expired")
	ErrCancelled = errors.New("cancelled")
	ErrFailed    = errors.New("failed")
	// ErrOutcomeUnknown means that the write may have run. It also matches ErrFailed.
	ErrOutcomeUnknown = fmt.Errorf("%w, outcome unknown", ErrFailed)
)

// Why a call failed. [Error.Reason] tells the cases of each apart.
var (
	ErrInvalidArgument    = errors.New("invalid argument")
	ErrUnauthenticated    = errors.New("unauthenticated")
	ErrPermissionDenied   = errors.New("permission denied")
	ErrNotFound           = errors.New("not found")
	ErrAlreadyExists      = errors.New("already exists")
	ErrFailedPrecondition = errors.New("failed precondition")
	ErrResourceExhausted  = errors.New("resource exhausted")
	// ErrCursorOutOfRange means that a watch cannot resume without a gap.
	ErrCursorOutOfRange = errors.New("cursor out of range")
	// ErrUnavailable means that no answer came in time. The call may have taken effect all the same.
	ErrUnavailable = errors.New("unavailable")
	ErrClosed      = errors.New("the client is closed")
)

var kinds = map[codes.Code]error{
	codes.InvalidArgument:    ErrInvalidArgument,
	codes.Unauthenticated:    ErrUnauthenticated,
	codes.PermissionDenied:   ErrPermissionDenied,
	codes.NotFound:           ErrNotFound,
	codes.AlreadyExists:      ErrAlreadyExists,
	codes.FailedPrecondition: ErrFailedPrecondition,
	codes.Aborted:            ErrFailedPrecondition,
	codes.ResourceExhausted:  ErrResourceExhausted,
	codes.OutOfRange:         ErrCursorOutOfRange,
	codes.Unavailable:        ErrUnavailable,
}

// DecideMany gives each refusal's reason, but not its code.
var codesOfReasons = map[pb.ErrorReason]codes.Code{
	pb.ErrorReason_ERROR_REASON_INVALID_ARGUMENT:   codes.InvalidArgument,
	pb.ErrorReason_ERROR_REASON_INVALID_BODY:       codes.InvalidArgument,
	pb.ErrorReason_ERROR_REASON_BODY_TOO_LARGE:     codes.InvalidArgument,
	pb.ErrorReason_ERROR_REASON_LIMIT_EXCEEDED:     codes.InvalidArgument,
	pb.ErrorReason_ERROR_REASON_INVALID_PATCH:      codes.InvalidArgument,
	pb.ErrorReason_ERROR_REASON_PERMISSION_DENIED:  codes.PermissionDenied,
	pb.ErrorReason_ERROR_REASON_OUT_OF_SCOPE:       codes.PermissionDenied,
	pb.ErrorReason_ERROR_REASON_NOT_AN_APPROVER:    codes.PermissionDenied,
	pb.ErrorReason_ERROR_REASON_NOT_FOUND:          codes.NotFound,
	pb.ErrorReason_ERROR_REASON_NOT_PENDING:        codes.FailedPrecondition,
	pb.ErrorReason_ERROR_REASON_DENIED_BY_POLICY:   codes.FailedPrecondition,
	pb.ErrorReason_ERROR_REASON_NO_BACKEND:         codes.FailedPrecondition,
	pb.ErrorReason_ERROR_REASON_WRONG_BACKEND_TYPE: codes.FailedPrecondition,
	pb.ErrorReason_ERROR_REASON_BODY_CHANGED:       codes.Aborted,
	pb.ErrorReason_ERROR_REASON_RATE_LIMITED:       codes.ResourceExhausted,
	pb.ErrorReason_ERROR_REASON_UNAVAILABLE:        codes.Unavailable,
}

// Error is what the client's methods fail with. It wraps one of the sentinels, or the error of the
// context that ended the call.
type Error struct {
	Message string
	// Code is the gRPC code where a call failed, and OK otherwise.
	Code codes.Code
	// Reason is the server's ERROR_REASON_ name, or the words given for a rejection or cancellation.
	Reason   string
	Metadata map[string]string
	// RetryAfter is how long the server asked to be left alone.
	RetryAfter time.Duration
	// ApprovalID names the entry concerned, which outlives a context: wait for it or cancel it.
	ApprovalID string
	// IdempotencyKey is set when a submission fails. Using it again cannot make a second entry.
	IdempotencyKey string
	// Approval is set when the error is how the entry ended.
	Approval *Approval

	kind error
}

func (e *Error) Error() string { return "holdgate: " + e.Message }

func (e *Error) Unwrap() error { return e.kind }

func invalid(message string) *Error {
	return &Error{Message: message, Code: codes.InvalidArgument, kind: ErrInvalidArgument}
}

// fromReason is the error that a call refused for this reason would have given.
func fromReason(reason pb.ErrorReason, message string) *Error {
	code := cmp.Or(codesOfReasons[reason], codes.Unknown)
	return &Error{Message: message, Code: code, Reason: reason.String(), kind: kinds[code]}
}

func fromStatus(err error) *Error {
	answer := status.Convert(err)
	if strings.HasPrefix(answer.Message(), "grpc: error while marshaling") {
		return invalid("a text in the request is not valid UTF-8")
	}
	failure := &Error{Message: answer.Message(), Code: answer.Code()}
	for _, detail := range answer.Details() {
		switch detail := detail.(type) {
		case *errdetails.ErrorInfo:
			if detail.GetDomain() == "holdgate" {
				failure.Reason, failure.Metadata = detail.GetReason(), detail.GetMetadata()
			}
		case *errdetails.RetryInfo:
			failure.RetryAfter = detail.GetRetryDelay().AsDuration()
		}
	}
	switch failure.Code {
	case codes.Unavailable, codes.DeadlineExceeded, codes.Canceled, codes.Internal:
		// Holdgate's own errors have a reason. The rest come from a connection that broke or stalled.
		if failure.Reason == "" {
			failure.Code, failure.Message = codes.Unavailable, "the server did not answer: "+failure.Message
		}
	}
	failure.kind = kinds[failure.Code]
	return failure
}

func (e *Error) transient() bool {
	limited := e.Code == codes.ResourceExhausted && (e.RetryAfter > 0 || e.Reason == "ERROR_REASON_RATE_LIMITED")
	return limited || e.Code == codes.Unavailable
}

// A worker should outlast a fault in the server as it does an outage.
func (e *Error) survivable() bool {
	return e.transient() || e.Code == codes.Internal
}

// A key that was revoked cannot keep its lease either, nor can a client that is closed.
func (e *Error) endsLease() bool {
	enders := []error{ErrFailedPrecondition, ErrNotFound, ErrPermissionDenied, ErrUnauthenticated, ErrClosed}
	return slices.Contains(enders, e.kind)
}

// leftOpen adds what a model needs: one that read only of a failed call would make the write a second time.
func leftOpen(err error) error {
	var failure *Error
	if errors.As(err, &failure) {
		failure.Message = strings.TrimSuffix(failure.Message, ".") + ". The write may still run, so do not submit it anew."
	}
	return err
}
