package holdgate

import (
	"cmp"
	"context"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/google/uuid"
	"google.golang.org/protobuf/types/known/durationpb"

	pb "holdgate/gen/holdgatev1"
)

const (
	// Short, since a stop waits for the claim in flight: cancelling one could lose its tasks.
	claimWait = 2 * time.Second
	// Leaves time to fetch a lost answer again before its leases lapse.
	claimTimeout     = claimWait + 5*time.Second
	retriesAfterStop = 3
	maxTasks         = 100
)

// WorkOptions tunes [Client.Work].
type WorkOptions struct {
	// Backend may be empty if the key is bound to one backend.
	Backend string
	// Concurrency is how many handlers may run at once. The default is 4.
	Concurrency int
	// Logger hears of failures that the loop survives. The default is [slog.Default].
	Logger *slog.Logger
}

type worker struct {
	client   *Client
	handlers map[string]Handler
	backend  string
	log      *slog.Logger
}

// Work carries out a worker backend's approved writes, with a handler for each action. When ctx ends
// it stops claiming, lets the running handlers finish and report, and returns nil. It rides out
// outages, and returns an error only if the server refuses it, as for a revoked key.
func (c *Client) Work(ctx context.Context, handlers map[string]Handler, options WorkOptions) error {
	// To the server, no actions would mean all of them.
	if len(handlers) == 0 {
		return invalid("a worker needs at least one handler")
	}
	for action, handler := range handlers {
		if handler == nil {
			return invalid("the handler for " + action + " is nil")
		}
	}
	if options.Concurrency < 0 {
		return invalid("Concurrency must not be negative")
	}
	w := &worker{c, maps.Clone(handlers), options.Backend, cmp.Or(options.Logger, slog.Default())}
	return w.loop(ctx, cmp.Or(options.Concurrency, 4))
}

func (w *worker) loop(ctx context.Context, concurrency int) error {
	var running sync.WaitGroup
	defer running.Wait()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	busy := make(chan struct{}, concurrency)
	for {
		// Waits for a free slot. Only this loop takes slots, so it stays free.
		select {
		case busy <- struct{}{}:
			<-busy
		case <-ctx.Done():
		}
		if ctx.Err() != nil {
			return nil
		}
		tasks, failure := w.claim(ctx, min(concurrency-len(busy), maxTasks))
		if failure != nil {
			return failure
		}
		for _, task := range tasks {
			busy <- struct{}{}
			running.Add(1)
			go func() {
				defer running.Done()
				w.carryOut(ctx, task)
				<-busy
			}()
		}
	}
}

// claim makes one claim, through any outage. A failed attempt may have taken tasks, so it is
// repeated under the same id, a few times even after the stop.
func (w *worker) claim(stop context.Context, slots int) ([]*pb.Task, *Error) {
	ctx := context.WithoutCancel(stop)
	request := &pb.ClaimRequest{
		Backend:  w.backend,
		Actions:  slices.Sorted(maps.Keys(w.handlers)),
		MaxTasks: int32(slots),
		ClaimId:  uuid.NewString(),
		Wait:     durationpb.New(claimWait),
	}
	for failures, afterStop := 0, 0; afterStop < retriesAfterStop; failures++ {
		if stop.Err() != nil {
			request.Wait = nil
		}
		started := time.Now()
		reply, failure := attempt(ctx, w.client, w.client.workers.Claim, request, claimTimeout)
		if failure == nil {
			if len(reply.GetTasks()) == 0 {
				// A draining server answers at once, which must not make a busy loop.
				w.client.pause(stop, firstBackoff-time.Since(started))
			}
			return reply.GetTasks(), nil
		}
		if !failure.survivable() {
			return nil, failure
		}
		if failures == 0 {
			w.log.Warn("holdgate: cannot claim; still trying", "error", failure)
		}
		if stop.Err() == nil {
			w.client.pause(stop, backoffAfter(failures, failure.RetryAfter))
		} else {
			w.client.pause(ctx, backoffAfter(afterStop, failure.RetryAfter))
			afterStop++
		}
	}
	return nil, nil
}
