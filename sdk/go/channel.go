package holdgate

import (
	"context"
	"crypto/tls"
	"errors"
	"maps"
	"slices"
	"sync"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/metadata"
)

const maxMessageBytes = 16 << 20

// A channel is a gRPC connection that can be replaced. A dead connection looks open, so after a
// silence new calls move to a fresh one, while those in flight finish where they are.
type channel struct {
	dial func() (*grpc.ClientConn, error)
	// A closure, because fmt prints unexported fields but never what a func holds.
	authenticate func(context.Context) context.Context
	closed       chan struct{}

	mu      sync.Mutex
	current *grpc.ClientConn
	users   map[*grpc.ClientConn]int
}

func newChannel(server target, key string, config *tls.Config) *channel {
	security := insecure.NewCredentials()
	if server.tls {
		security = credentials.NewTLS(config)
	}
	reconnect := backoff.Config{BaseDelay: firstBackoff, Multiplier: 1.6, Jitter: 0.2, MaxDelay: time.Second}
	return &channel{
		dial: func() (*grpc.ClientConn, error) {
			// passthrough looks the name up on every dial, so a server that moved is found at once.
			return grpc.NewClient("passthrough:///"+server.address,
				grpc.WithTransportCredentials(security),
				grpc.WithConnectParams(grpc.ConnectParams{Backoff: reconnect, MinConnectTimeout: 10 * time.Second}),
				grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: 30 * time.Second, Timeout: 10 * time.Second}),
				grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(maxMessageBytes)))
		},
		authenticate: func(ctx context.Context) context.Context {
			// Set, not appended: a service may be passing on its own callers' metadata.
			headers, _ := metadata.FromOutgoingContext(ctx)
			headers = headers.Copy()
			headers.Delete("authorization")
			headers.Set("x-api-key", key)
			return metadata.NewOutgoingContext(ctx, headers)
		},
		closed: make(chan struct{}),
		users:  map[*grpc.ClientConn]int{},
	}
}

func (c *channel) Invoke(ctx context.Context, method string, request, reply any, options ...grpc.CallOption) error {
	conn, err := c.acquire()
	if err != nil {
		return err
	}
	defer c.release(ctx, conn)
	return conn.Invoke(c.authenticate(ctx), method, request, reply, options...)
}

func (c *channel) NewStream(ctx context.Context, desc *grpc.StreamDesc, method string, options ...grpc.CallOption) (grpc.ClientStream, error) {
	conn, err := c.acquire()
	if err != nil {
		return nil, err
	}
	stream, err := conn.NewStream(c.authenticate(ctx), desc, method, options...)
	if err != nil {
		c.release(ctx, conn)
		return nil, err
	}
	context.AfterFunc(stream.Context(), func() { c.release(ctx, conn) })
	return stream, nil
}

func (c *channel) acquire() (*grpc.ClientConn, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.isClosed() {
		return nil, ErrClosed
	}
	if c.current == nil {
		conn, err := c.dial()
		if err != nil {
			return nil, err
		}
		c.current = conn
	}
	c.users[c.current]++
	return c.current, nil
}

// errSilence is the cause of a context that ended because the server said nothing for too long.
var errSilence = errors.New("no answer in time")

func (c *channel) release(ctx context.Context, conn *grpc.ClientConn) {
	c.mu.Lock()
	if conn == c.current && context.Cause(ctx) == errSilence {
		c.current = nil
	}
	c.users[conn]--
	unused := conn != c.current && c.users[conn] == 0
	if unused {
		delete(c.users, conn)
	}
	c.mu.Unlock()
	if unused {
		// Closing a dead connection can take seconds, which the retry should not wait for.
		go conn.Close()
	}
}

func (c *channel) isClosed() bool {
	select {
	case <-c.closed:
		return true
	default:
		return false
	}
}

func (c *channel) close() error {
	c.mu.Lock()
	if c.isClosed() {
		c.mu.Unlock()
		return nil
	}
	close(c.closed)
	open := slices.Collect(maps.Keys(c.users))
	c.mu.Unlock()
	for _, conn := range open {
		// The only error is that it was closed already.
		_ = conn.Close()
	}
	return nil
}
