//go:build scenarios

package scenarios

import (
	"bufio"
	"context"
	"errors"
	"maps"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"holdgate"
	pb "holdgate/gen/holdgatev1"
)

var lifecycle = []string{"agent.action.pending_approval", "agent.action.approved", "agent.action.executed"}

var scenarios = map[string]func(*rig){
	"executed": func(r *rig) {
		var id string
		approve := holdgate.OnHeld(func(held *holdgate.Approval) { id = held.ApprovalId; r.approve(id) })
		r.equal(string(must(r.agent.Run(r.ctx, "echo_held", map[string]int{"amount": 5}, approve))), `{"amount":5}`)
		r.equal(r.control("GET", "/calls/"+id), 1)
		watcher := must(r.agent.Watch(r.ctx, holdgate.WatchOptions{ApprovalID: id}))
		r.equal(collect(watcher.Events(), holdgate.Event.GetType), lifecycle)
	},
	"held": func(r *rig) {
		var told []holdgate.Status
		approve := holdgate.OnHeld(func(held *holdgate.Approval) { told = append(told, held.Status); r.approve(held.ApprovalId) })
		must(r.agent.Run(r.ctx, "echo", nil, approve))
		must(r.agent.Run(r.ctx, "echo_held", nil, approve))
		r.runFails(holdgate.ErrRejected, "echo_denied", approve)
		r.runFails(holdgate.ErrFailedPrecondition, "call_held", approve)
		r.equal(told, []holdgate.Status{holdgate.StatusPendingApproval})
		must(r.agent.Submit(r.ctx, "echo_held", nil, approve))
		r.equal(len(told), 2)
	},
	"rejected": func(r *rig) {
		failure := r.runFails(holdgate.ErrRejected, "echo_held", holdgate.OnHeld(func(held *holdgate.Approval) {
			must(r.reviewer.Reject(r.ctx, held.ApprovalId, "Too much"))
		}))
		r.equal(failure.Reason, "Too much")
		r.equal(strings.Contains(failure.Error(), "Too much"), true)
		r.equal(r.control("GET", "/calls/"+failure.ApprovalID), 0)
	},
	"expired": func(r *rig) { r.runFails(holdgate.ErrExpired, "echo_held", holdgate.WithTTL(time.Second)) },
	"denied":  func(r *rig) { r.runFails(holdgate.ErrRejected, "echo_denied") },
	"cancelled": func(r *rig) {
		r.runFails(holdgate.ErrCancelled, "echo_held", holdgate.OnHeld(func(held *holdgate.Approval) {
			must(r.agent.Cancel(r.ctx, held.ApprovalId, ""))
		}))
	},
	"failed": func(r *rig) {
		r.equal(errors.Is(r.runFails(holdgate.ErrFailed, "answer_400"), holdgate.ErrOutcomeUnknown), false)
		r.equal(errors.Is(r.runFails(holdgate.ErrOutcomeUnknown, "answer_500"), holdgate.ErrFailed), true)
	},
	"exact_body": func(r *rig) {
		raw := "{ \"n\" : 9007199254740993,\n\"price\": 1.10, \"text\": \"\\u00e9 é\" }"
		id := must(r.agent.Submit(r.ctx, "echo", raw)).ApprovalId
		must(r.agent.Wait(r.ctx, id))
		r.equal(r.control("GET", "/body/"+id), raw)
		r.equal(string(must(r.agent.Run(r.ctx, "echo", map[string]int64{"n": 9007199254740993}))), `{"n":9007199254740993}`)
	},
	"reply_lost": func(r *rig) {
		r.control("POST", "/lose-reply/echo_held")
		held := must(r.agent.Submit(r.ctx, "echo_held", nil))
		entries := r.reviewer.List(r.ctx, holdgate.ListOptions{KeyID: held.SubmittedBy.Id})
		r.equal(collect(entries, (*holdgate.Approval).GetApprovalId), []string{held.ApprovalId})
	},
	"restart_mid_watch": func(r *rig) { watchThrough(r, "/restart", 0) },
	"dead_connection":   func(r *rig) { watchThrough(r, "/freeze", 2*time.Second) },
	"restart_mid_wait": func(r *rig) {
		id := r.hold("echo_held")
		final := make(chan *holdgate.Approval)
		go func() { final <- must(r.agent.Wait(r.ctx, id)) }()
		r.control("POST", "/restart")
		r.approve(id)
		r.equal((<-final).Status, holdgate.StatusExecuted)
	},
	"cursor_gap": func(r *rig) {
		_, err := r.agent.Watch(r.ctx, holdgate.WatchOptions{Cursor: r.control("GET", "/lost-cursor")})
		r.equal(errors.Is(err, holdgate.ErrCursorOutOfRange), true)
	},
	"edited":                 edited,
	"decide_many":            decideMany,
	"resubmit_and_reconcile": resubmitAndReconcile,
	"endings":                endings,
	"left_open":              leftOpen,
	"never_answered":         neverAnswered,
	"rate_limited":           rateLimited,
	"report_patience":        reportPatience,
	"lease_lost":             leaseLost,
	"paging": func(r *rig) {
		var ids []string
		for range 5 {
			ids = slices.Insert(ids, 0, r.hold("paged"))
		}
		entries := r.reviewer.List(r.ctx, holdgate.ListOptions{Action: "paged", PageSize: 2})
		r.equal(collect(entries, (*holdgate.Approval).GetApprovalId), ids)
	},
	"worker_executed": func(r *rig) {
		ctx, stop := context.WithCancel(r.ctx)
		defer stop()
		var runs atomic.Int32
		stopped := make(chan error)
		go func() {
			stopped <- work(ctx, "work", func(_ context.Context, task holdgate.Task) (any, error) {
				runs.Add(1)
				return []any{task.Body}, nil
			})
		}()
		r.equal(string(must(r.agent.Run(r.ctx, "work", `{"n":9007199254740993}`))), `[{"n":9007199254740993}]`)
		stop()
		r.equal(<-stopped, nil)
		r.equal(runs.Load(), 1)
	},
	"worker_killed": func(r *rig) {
		worker := exec.CommandContext(r.ctx, must(os.Executable()))
		worker.Env, worker.Stderr = append(os.Environ(), doomedWorker+"=1"), os.Stderr
		output := bufio.NewReader(must(worker.StdoutPipe()))
		r.equal(worker.Start(), nil)
		go func() {
			must(output.ReadString('\n'))
			worker.Process.Kill()
			worker.Wait()
		}()
		r.equal(r.runFails(holdgate.ErrOutcomeUnknown, "work_killed").Approval.Execution.Attempts, 1)
	},
}

// watchThrough follows an entry that is held before the fault and approved after it.
func watchThrough(r *rig, fault string, idle time.Duration) {
	watcher := must(r.agent.Watch(r.ctx, holdgate.WatchOptions{IdleTimeout: idle}))
	id := r.hold("echo_held")
	var types []string
	for event, err := range watcher.Events() {
		r.equal(must(event, err).ApprovalId, id)
		if types = append(types, event.Type); len(types) == 1 {
			r.control("POST", fault)
			r.approve(id)
		} else if event.Status == holdgate.StatusExecuted {
			break
		}
	}
	r.equal(types, lifecycle)
}

func TestScenarios(t *testing.T) {
	for _, name := range slices.Sorted(maps.Keys(scenarios)) {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			scenarios[name](r)
			r.control("POST", "/passed/"+name)
		})
	}
}

func TestRunOnACallerBackendCancelsTheEntry(t *testing.T) {
	r := newRig(t)
	id := r.runFails(holdgate.ErrFailedPrecondition, "call").ApprovalID
	r.equal(must(r.agent.Get(r.ctx, id)).Status, holdgate.StatusCancelled)
}

func TestRunOutlastsAnOutageDuringSubmission(t *testing.T) {
	r := newRig(t)
	// With no retry budget, so that any outage is longer than it.
	agent := must(holdgate.FromEnv(holdgate.WithRetryFor(0)))
	defer agent.Close()
	must(agent.Run(r.ctx, "echo", nil))
	r.control("POST", "/stop")
	ended := make(chan error)
	go func() {
		_, err := agent.Run(r.ctx, "echo", nil)
		ended <- err
	}()
	r.control("POST", "/start")
	r.equal(<-ended, nil)
}

func TestGeneratedStubsWorkOnTheClientsConnection(t *testing.T) {
	r := newRig(t)
	reply := must(pb.NewKeyServiceClient(r.reviewer.Conn()).ListKeys(r.ctx, &pb.ListKeysRequest{}))
	r.equal(len(reply.Keys) > 0, true)
	versions := must(pb.NewPolicyServiceClient(r.reviewer.Conn()).ListPolicyVersions(r.ctx, &pb.ListPolicyVersionsRequest{}))
	r.equal(strings.Contains(versions.String(), "echo_denied"), true)
	key := must(pb.NewAuditServiceClient(r.reviewer.Conn()).GetAuditKey(r.ctx, &pb.GetAuditKeyRequest{}))
	r.equal(key.String() != "", true)
}
