package holdgate

import (
	"context"
	"errors"
	"net"
	"reflect"
	"sync"
	"testing"
	"time"

	"google.golang.org/genproto/googleapis/rpc/errdetails"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/durationpb"

	pb "holdgate/gen/holdgatev1"
)

const testKey = "vf_ak_not_for_logs"

// A script answers a method's calls, counted from 0, and keeps their requests.
type script[Request, Reply any] struct {
	answer   func(ctx context.Context, call int) (*Reply, error)
	mu       sync.Mutex
	requests []*Request
}

func (s *script[Request, Reply]) serve(ctx context.Context, request *Request) (*Reply, error) {
	s.mu.Lock()
	call := len(s.requests)
	s.requests = append(s.requests, request)
	s.mu.Unlock()
	if s.answer == nil {
		return new(Reply), nil
	}
	return s.answer(ctx, call)
}

func (s *script[Request, Reply]) seen() []*Request {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.requests
}

// mock gives answers that the real server cannot be made to give on cue.
type mock struct {
	pb.UnimplementedApprovalServiceServer
	pb.UnimplementedWorkerServiceServer
	submit    script[pb.SubmitRequest, pb.SubmitResponse]
	wait      script[pb.WaitRequest, pb.WaitResponse]
	claim     script[pb.ClaimRequest, pb.ClaimResponse]
	heartbeat script[pb.HeartbeatRequest, pb.HeartbeatResponse]
	complete  script[pb.CompleteRequest, pb.CompleteResponse]
	watch     func(*pb.WatchEventsRequest, pb.ApprovalService_WatchEventsServer) error
}

func (m *mock) Submit(ctx context.Context, r *pb.SubmitRequest) (*pb.SubmitResponse, error) {
	return m.submit.serve(ctx, r)
}

func (m *mock) Wait(ctx context.Context, r *pb.WaitRequest) (*pb.WaitResponse, error) {
	return m.wait.serve(ctx, r)
}

func (m *mock) Claim(ctx context.Context, r *pb.ClaimRequest) (*pb.ClaimResponse, error) {
	return m.claim.serve(ctx, r)
}

func (m *mock) Heartbeat(ctx context.Context, r *pb.HeartbeatRequest) (*pb.HeartbeatResponse, error) {
	return m.heartbeat.serve(ctx, r)
}

func (m *mock) Complete(ctx context.Context, r *pb.CompleteRequest) (*pb.CompleteResponse, error) {
	return m.complete.serve(ctx, r)
}

func (m *mock) WatchEvents(r *pb.WatchEventsRequest, stream pb.ApprovalService_WatchEventsServer) error {
	return m.watch(r, stream)
}

func (m *mock) server() *grpc.Server {
	server := grpc.NewServer()
	pb.RegisterApprovalServiceServer(server, m)
	pb.RegisterWorkerServiceServer(server, m)
	return server
}

func (m *mock) connect(t *testing.T, options ...Option) *Client {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err, nil)
	server := m.server()
	go server.Serve(listener)
	t.Cleanup(server.Stop)
	return dial(t, listener.Addr().String(), options...)
}

func dial(t *testing.T, address string, options ...Option) *Client {
	client, err := New(address, " "+testKey+"\n", options...)
	check(t, err, nil)
	t.Cleanup(func() { client.Close() })
	return client
}

func refusal(code codes.Code, reason string, retryAfter time.Duration) error {
	answer, _ := status.New(code, "scripted").WithDetails(
		&errdetails.ErrorInfo{Domain: "holdgate", Reason: "ERROR_REASON_" + reason},
		&errdetails.RetryInfo{RetryDelay: durationpb.New(retryAfter)})
	return answer.Err()
}

var errAway = refusal(codes.Unavailable, "UNAVAILABLE", 0)

// check demands that err matches want, which may be nil, and returns its details.
func check(t *testing.T, err, want error) (details *Error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Fatalf("got %v, want %v", err, want)
	}
	errors.As(err, &details)
	return details
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("got %v, want %v", got, want)
	}
}
