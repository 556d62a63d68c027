//go:build scenarios

// Package scenarios runs the list in sdk/scenarios against the real server, under its rig.
package scenarios

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"log"
	"net/http"
	"os"
	"testing"
	"time"

	"holdgate"
)

const doomedWorker = "RUN_AS_DOOMED_WORKER"

func TestMain(m *testing.M) {
	if os.Getenv("RIG_URL") == "" {
		log.Fatal("run this under sdk/scenarios/rig.py")
	}
	if os.Getenv(doomedWorker) != "" {
		log.Fatal(work(context.Background(), "work_killed", func(context.Context, holdgate.Task) (any, error) {
			fmt.Println("writing")
			select {}
		}))
	}
	m.Run()
}

func work(ctx context.Context, action string, handler holdgate.Handler) error {
	client, err := holdgate.New(os.Getenv("HOLDGATE_TARGET"), os.Getenv("RIG_WORKER_KEY"))
	if err != nil {
		return err
	}
	defer client.Close()
	return client.Work(ctx, map[string]holdgate.Handler{action: handler}, holdgate.WorkOptions{})
}

// A rig is one test's view: an agent with a key of its own behind the fault proxy, and a reviewer beside it.
type rig struct {
	*testing.T
	ctx             context.Context
	agent, reviewer *holdgate.Client
}

func newRig(t *testing.T) *rig {
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	t.Cleanup(cancel)
	r := &rig{T: t, ctx: ctx}
	r.agent = must(holdgate.New(os.Getenv("HOLDGATE_TARGET"), r.control("POST", "/agent-key")))
	r.reviewer = must(holdgate.New(os.Getenv("RIG_DIRECT_TARGET"), os.Getenv("HOLDGATE_SECRET_KEY")))
	t.Cleanup(func() {
		r.agent.Close()
		r.reviewer.Close()
	})
	return r
}

func (r *rig) control(method, path string) string {
	r.Helper()
	request := must(http.NewRequestWithContext(r.ctx, method, os.Getenv("RIG_URL")+path, nil))
	response := must(http.DefaultClient.Do(request))
	defer response.Body.Close()
	text := string(must(io.ReadAll(response.Body)))
	if response.StatusCode != http.StatusOK {
		r.Fatalf("%s: %s", path, text)
	}
	return text
}

func (r *rig) hold(action string) string {
	return must(r.agent.Submit(r.ctx, action, nil)).ApprovalId
}

func (r *rig) approve(id string) {
	must(r.reviewer.Approve(r.ctx, id, ""))
}

func (r *rig) runFails(want error, action string, options ...holdgate.SubmitOption) (details *holdgate.Error) {
	r.Helper()
	_, err := r.agent.Run(r.ctx, action, nil, options...)
	if !errors.Is(err, want) || !errors.As(err, &details) {
		r.Fatalf("got %v, want %v", err, want)
	}
	return details
}

// equal compares the values as they print.
func (r *rig) equal(got, want any) {
	r.Helper()
	if fmt.Sprint(got) != fmt.Sprint(want) {
		r.Fatalf("got %v, want %v", got, want)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func collect[T, Part any](items iter.Seq2[T, error], part func(T) Part) (parts []Part) {
	for item, err := range items {
		parts = append(parts, part(must(item, err)))
	}
	return parts
}
