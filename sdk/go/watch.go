package holdgate

import (
	"cmp"
	"context"
	"io"
	"iter"
	"sync/atomic"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "holdgate/gen/holdgatev1"
)

// Event is one change of an entry's status.
type Event struct {
	*pb.Event
	// Cursor resumes a watch after this event.
	Cursor string
}

// WatchOptions narrows [Client.Watch]. The zero value follows every event from now on.
type WatchOptions struct {
	// ApprovalID follows one entry from its first event, and ends after its final one.
	ApprovalID string
	// Types are event types or globs.
	Types []string
	// Cursor resumes after an earlier event.
	Cursor string
	// FromStart starts at the oldest kept event when there is no cursor.
	FromStart bool
	// IdleTimeout is how long a silence means a dead connection. The default is 40 s; bookmarks
	// come every 15 s.
	IdleTimeout time.Duration
}

// A Watcher follows events through restarts and dead connections: in order, none twice and none skipped.
type Watcher struct {
	client  *Client
	ctx     context.Context
	stop    context.CancelFunc
	options WatchOptions
	closed  atomic.Bool
	cursor  atomic.Pointer[string]

	first  *pb.WatchEventsResponse
	stream pb.ApprovalService_WatchEventsClient
	hangUp context.CancelCauseFunc
}

// Watch returns once it is subscribed, so nothing that happens afterwards can be missed. The watcher
// lives until ctx ends, it is closed, or the loop over its events is left.
func (c *Client) Watch(ctx context.Context, options WatchOptions) (*Watcher, error) {
	if options.IdleTimeout < 0 {
		return nil, invalid("IdleTimeout must not be negative")
	}
	options.IdleTimeout = cmp.Or(options.IdleTimeout, 40*time.Second)
	w := &Watcher{client: c, options: options}
	w.ctx, w.stop = context.WithCancel(ctx)
	w.cursor.Store(&options.Cursor)
	first, failure := w.next()
	if failure != nil {
		w.Close()
		return nil, failure
	}
	if w.first = first; first != nil && first.GetEvent() == nil {
		w.cursor.Store(&first.Cursor)
	}
	return w, nil
}

// Events yields the events, once. An error is the last item; [ErrCursorOutOfRange] means that
// going on would leave a gap.
func (w *Watcher) Events() iter.Seq2[Event, error] {
	return func(yield func(Event, error) bool) {
		defer w.Close()
		message := w.first
		var failure *Error
		for ; message != nil && !w.closed.Load(); message, failure = w.next() {
			w.cursor.Store(&message.Cursor)
			if message.GetEvent() != nil && !yield(Event{message.GetEvent(), message.GetCursor()}, nil) {
				return
			}
		}
		if failure != nil && !w.closed.Load() {
			yield(Event{}, failure)
		}
	}
}

// Cursor resumes after everything yielded so far. Bookmarks advance it too.
func (w *Watcher) Cursor() string {
	return *w.cursor.Load()
}

// Close ends the loop over the events without an error. Any goroutine may call it.
func (w *Watcher) Close() {
	w.closed.Store(true)
	w.stop()
}

// next returns neither a message nor a failure once the followed entry is final.
func (w *Watcher) next() (*pb.WatchEventsResponse, *Error) {
	for failures := 0; ; failures++ {
		message, err := w.receive()
		if err == nil {
			w.client.hasAnswered.Store(true)
			return message, nil
		}
		w.hangUp(nil)
		w.stream = nil
		var retryAfter time.Duration
		if err != io.EOF {
			failure := w.client.explain(w.ctx, err)
			if !failure.transient() {
				return nil, failure
			}
			retryAfter = failure.RetryAfter
		} else if w.options.ApprovalID != "" {
			return nil, nil
		}
		w.client.pause(w.ctx, backoffAfter(failures, retryAfter))
	}
}

func (w *Watcher) receive() (*pb.WatchEventsResponse, error) {
	var ctx context.Context
	if w.stream == nil {
		ctx, w.hangUp = context.WithCancelCause(w.ctx)
	}
	// Timed only here: the time that the caller spends on an event says nothing about the connection.
	hangUp := w.hangUp
	defer time.AfterFunc(w.options.IdleTimeout, func() { hangUp(errSilence) }).Stop()
	if w.stream == nil {
		stream, err := w.client.approvals.WatchEvents(ctx, &pb.WatchEventsRequest{
			ApprovalId: w.options.ApprovalID,
			Types:      w.options.Types,
			Cursor:     w.Cursor(),
			FromStart:  w.options.FromStart && w.Cursor() == "",
		})
		if err == io.EOF {
			// Here it means that the request was not sent, not that the events are over.
			return nil, status.Error(codes.Unavailable, "the stream broke as it opened")
		} else if err != nil {
			return nil, err
		}
		w.stream = stream
	}
	return w.stream.Recv()
}
