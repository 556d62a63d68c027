package holdgate

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

const (
	firstBackoff   = 100 * time.Millisecond
	longestBackoff = 2 * time.Second
	forever        = time.Duration(math.MaxInt64)
)

type method[Request, Reply any] func(context.Context, Request, ...grpc.CallOption) (Reply, error)

// call makes a call that is safe to repeat, under the client's usual limits.
func call[Request, Reply any](ctx context.Context, c *Client, send method[Request, Reply], request Request) (Reply, *Error) {
	return retry(ctx, c, send, request, c.attemptTimeout, c.retryFor, false)
}

// retry repeats a call within its budget, which runs from the first failure. A patient one leaves out
// of that the outages and rate limits of a server that has answered before.
func retry[Request, Reply any](ctx context.Context, c *Client, send method[Request, Reply], request Request, timeout, budget time.Duration, patient bool) (Reply, *Error) {
	var firstFailure time.Time
	var outage *Error
	for failures := 0; ; failures++ {
		reply, failure := attempt(ctx, c, send, request, timeout)
		if failure == nil {
			return reply, nil
		}
		if outage != nil && ctx.Err() != nil {
			failure.Message += "; before that, " + outage.Message
		}
		if !failure.transient() {
			return reply, failure
		}
		delay := backoffAfter(failures, failure.RetryAfter)
		passes := failure.Code == codes.Unavailable || failure.Reason == "ERROR_REASON_RATE_LIMITED"
		if !(patient && passes && c.hasAnswered.Load()) {
			firstFailure = cmp.Or(firstFailure, time.Now())
			if delay > budget-time.Since(firstFailure) {
				return reply, failure
			}
		}
		outage = failure
		c.pause(ctx, delay)
	}
}

func attempt[Request, Reply any](ctx context.Context, c *Client, send method[Request, Reply], request Request, timeout time.Duration) (Reply, *Error) {
	limited, cancel := context.WithTimeoutCause(ctx, timeout, errSilence)
	defer cancel()
	reply, err := send(limited, request)
	if err != nil {
		return reply, c.explain(ctx, err)
	}
	c.hasAnswered.Store(true)
	return reply, nil
}

// explain blames the caller's context or a closed client where they ended the call.
func (c *Client) explain(ctx context.Context, err error) *Error {
	failure := fromStatus(err)
	if failure.Reason != "" {
		c.hasAnswered.Store(true)
		if !failure.transient() {
			return failure
		}
	}
	ended := ctx.Err()
	// gRPC can see a deadline pass a moment before the context's own timer fires.
	if deadline, ok := ctx.Deadline(); ended == nil && ok && !time.Now().Before(deadline) {
		ended = context.DeadlineExceeded
	}
	switch {
	case ended != nil:
		return &Error{Message: ended.Error(), Code: status.FromContextError(ended).Code(), kind: ended}
	case c.channel.isClosed():
		return &Error{Message: ErrClosed.Error(), kind: ErrClosed}
	}
	return failure
}

// backoffAfter is jittered, grows with the failures, and is never less than the server asked for.
func backoffAfter(failures int, retryAfter time.Duration) time.Duration {
	ceiling := min(longestBackoff, firstBackoff<<min(failures, 10))
	return retryAfter + ceiling/2 + rand.N(ceiling/2)
}

// pause returns early if the context ends or the client closes, which the next call then reports.
func (c *Client) pause(ctx context.Context, delay time.Duration) {
	select {
	case <-time.After(delay):
	case <-ctx.Done():
	case <-c.channel.closed:
	}
}
