// Package holdgate is the client for Holdgate, the approval queue for AI agents.
//
// [Client.Run] submits a write, waits for its approval and returns its result. Calls retry by
// themselves where that is safe. Errors are an [*Error] that matches a sentinel such as
// [ErrRejected] under [errors.Is].
package holdgate

import (
	"crypto/tls"
	"os"
	"sync/atomic"
	"time"

	"google.golang.org/grpc"

	pb "holdgate/gen/holdgatev1"
)

// Approval is one write, from its submission to its outcome.
type Approval = pb.Approval

// Status is where an entry stands. Later servers may add more.
type Status = pb.ApprovalStatus

// The statuses of an entry. All but the first two are final.
const (
	StatusPendingApproval = pb.ApprovalStatus_APPROVAL_STATUS_PENDING_APPROVAL
	StatusApproved        = pb.ApprovalStatus_APPROVAL_STATUS_APPROVED
	StatusExecuted        = pb.ApprovalStatus_APPROVAL_STATUS_EXECUTED
	StatusRejected        = pb.ApprovalStatus_APPROVAL_STATUS_REJECTED
	StatusExpired         = pb.ApprovalStatus_APPROVAL_STATUS_EXPIRED
	StatusFailed          = pb.ApprovalStatus_APPROVAL_STATUS_FAILED
	StatusCancelled       = pb.ApprovalStatus_APPROVAL_STATUS_CANCELLED
)

// Client is a connection to Holdgate. It is safe for concurrent use: make one and share it.
type Client struct {
	channel        *channel
	approvals      pb.ApprovalServiceClient
	workers        pb.WorkerServiceClient
	attemptTimeout time.Duration
	retryFor       time.Duration
	// hasAnswered tells a restart from a wrong target.
	hasAnswered atomic.Bool
}

// An Option changes how [New] sets up a client.
type Option func(*settings)

type settings struct {
	tls            *tls.Config
	attemptTimeout time.Duration
	retryFor       time.Duration
}

// WithTLS sets the configuration, such as a private CA, for a target that uses TLS.
func WithTLS(config *tls.Config) Option {
	return func(s *settings) { s.tls = config }
}

// WithAttemptTimeout sets the deadline of one attempt at a call. The default is 10 s.
func WithAttemptTimeout(timeout time.Duration) Option {
	return func(s *settings) { s.attemptTimeout = timeout }
}

// WithRetryFor sets how long a call is retried after its first failure. The default is 30 s. Waiting
// and watching have no limit but their context.
func WithRetryFor(budget time.Duration) Option {
	return func(s *settings) { s.retryFor = budget }
}

// New makes a client, which connects on its first call. The target is host:port or a URL, and uses
// TLS unless it is loopback or says http://. An empty target means 127.0.0.1:50051.
func New(target, apiKey string, options ...Option) (*Client, error) {
	chosen := settings{attemptTimeout: 10 * time.Second, retryFor: 30 * time.Second}
	for _, option := range options {
		option(&chosen)
	}
	if chosen.attemptTimeout <= 0 {
		return nil, invalid("the attempt timeout must be above 0")
	}
	server, err := parseTarget(target)
	if err != nil {
		return nil, err
	}
	key, err := parseAPIKey(apiKey)
	if err != nil {
		return nil, err
	}
	channel := newChannel(server, key, chosen.tls)
	return &Client{
		channel:        channel,
		approvals:      pb.NewApprovalServiceClient(channel),
		workers:        pb.NewWorkerServiceClient(channel),
		attemptTimeout: chosen.attemptTimeout,
		retryFor:       chosen.retryFor,
	}, nil
}

// FromEnv is [New] with HOLDGATE_TARGET and HOLDGATE_API_KEY.
func FromEnv(options ...Option) (*Client, error) {
	return New(os.Getenv("HOLDGATE_TARGET"), os.Getenv("HOLDGATE_API_KEY"), options...)
}

// Conn is the authenticated connection, for the generated stubs of any service. It does not retry.
func (c *Client) Conn() grpc.ClientConnInterface {
	return c.channel
}

// Close ends every call in flight with [ErrClosed].
func (c *Client) Close() error {
	return c.channel.close()
}
