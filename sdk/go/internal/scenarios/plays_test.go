//go:build scenarios

package scenarios

import (
	"context"
	"errors"
	"log/slog"
	"strings"

	"holdgate"
)

// play points the agent at a new stand-in.
func (r *rig) play(name string) *rig {
	r.agent.Close()
	r.agent = must(holdgate.New(r.control("POST", "/play/"+name), "key", holdgate.WithRetryFor(0)))
	return r
}

// workOnce runs one task on a worker that is stopping, and returns why the handler's context ended.
func (r *rig) workOnce(handle func(leased context.Context)) error {
	ctx, stop := context.WithCancel(r.ctx)
	defer stop()
	var leased context.Context
	refund := func(ctx context.Context, _ holdgate.Task) (any, error) {
		stop()
		leased = ctx
		handle(ctx)
		return 7, nil
	}
	options := holdgate.WorkOptions{Concurrency: 1, Logger: slog.New(slog.DiscardHandler)}
	r.equal(r.agent.Work(ctx, map[string]holdgate.Handler{"refund": refund}, options), nil)
	return context.Cause(leased)
}

func endings(r *rig) {
	kinds := map[string]error{
		"rejected":        holdgate.ErrRejected,
		"expired":         holdgate.ErrExpired,
		"cancelled":       holdgate.ErrCancelled,
		"failed":          holdgate.ErrFailed,
		"outcome_unknown": holdgate.ErrOutcomeUnknown,
	}
	r.play("endings")
	for line := range strings.SplitSeq(r.control("GET", "/endings"), "\n") {
		kind, message, _ := strings.Cut(line, ": ")
		failure := r.runFails(kinds[kind], "refund")
		r.equal([]any{failure.Unwrap(), failure.Message}, []any{kinds[kind], message})
	}
}

func leftOpen(r *rig) {
	saysSo := func(_ any, err error) {
		if err == nil || !strings.HasSuffix(err.Error(), ". The write may still run, so do not submit it anew.") {
			r.Fatal(err)
		}
	}
	ended, cancel := context.WithCancel(r.ctx)
	cancel()
	saysSo(r.agent.Run(ended, "echo_held", nil))
	saysSo(r.play("wrong_target").agent.Run(r.ctx, "refund", nil))
	saysSo(r.play("wait_fails").agent.Run(r.ctx, "refund", nil))
}

func neverAnswered(r *rig) {
	r.play("wrong_target").runFails(holdgate.ErrUnavailable, "refund")
	r.runFails(holdgate.ErrUnavailable, "refund")
	r.equal(must(r.play("late_entry").agent.Wait(r.ctx, "a")).Status, holdgate.StatusExecuted)
	r.equal(must(r.play("late_bookmark").agent.Watch(r.ctx, holdgate.WatchOptions{})).Cursor(), "here")
	must(r.play("outage_after_watch").agent.Watch(r.ctx, holdgate.WatchOptions{}))
	r.equal(string(must(r.agent.Run(r.ctx, "refund", nil))), 7)
}

func rateLimited(r *rig) {
	r.equal(string(must(r.play("rate_limit").agent.Run(r.ctx, "refund", nil))), 7)
	_, err := r.play("rate_limit").agent.Submit(r.ctx, "refund", nil)
	r.equal(errors.Is(err, holdgate.ErrResourceExhausted), true)
}

func reportPatience(r *rig) {
	r.equal(r.play("outage_after_claim").workOnce(func(context.Context) {}), context.Canceled)
}

func leaseLost(r *rig) {
	for name, want := range map[string]error{"lease_lost": holdgate.ErrFailedPrecondition, "key_revoked": holdgate.ErrUnauthenticated} {
		cause := r.play(name).workOnce(func(leased context.Context) { <-leased.Done() })
		r.equal(errors.Is(cause, want), true)
	}
}
