package holdgate

import (
	"context"
	"iter"
	"time"

	"google.golang.org/protobuf/types/known/durationpb"
	"google.golang.org/protobuf/types/known/timestamppb"

	pb "holdgate/gen/holdgatev1"
)

const waitPoll = 20 * time.Second

// Get reads one entry.
func (c *Client) Get(ctx context.Context, approvalID string) (*Approval, error) {
	reply, failure := call(ctx, c, c.approvals.Get, &pb.GetRequest{ApprovalId: approvalID})
	return reply.GetApproval(), about(approvalID, failure)
}

// Cancel withdraws an entry that has not started.
func (c *Client) Cancel(ctx context.Context, approvalID, reason string) (*Approval, error) {
	reply, failure := call(ctx, c, c.approvals.Cancel, &pb.CancelRequest{ApprovalId: approvalID, Reason: reason})
	return reply.GetApproval(), about(approvalID, failure)
}

// Wait returns an entry once it is final, however long the server is away meanwhile.
func (c *Client) Wait(ctx context.Context, approvalID string) (*Approval, error) {
	request := &pb.WaitRequest{ApprovalId: approvalID, Timeout: durationpb.New(waitPoll)}
	for {
		reply, failure := retry(ctx, c, c.approvals.Wait, request, waitPoll+c.attemptTimeout, forever, false)
		if failure != nil || reply.GetApproval().GetDone() {
			return reply.GetApproval(), about(approvalID, failure)
		}
		// A draining server answers at once, which must not make a busy loop.
		c.pause(ctx, firstBackoff)
	}
}

// ListOptions narrows [Client.List]. The zero value lists everything.
type ListOptions struct {
	Statuses []Status
	Action   string
	// KeyID keeps only the entries that this key submitted.
	KeyID         string
	CreatedAfter  time.Time
	CreatedBefore time.Time
	// Unreconciled keeps only the entries whose outcome is unknown and that nobody has reconciled.
	Unreconciled bool
	// PageSize is how many entries to fetch at a time.
	PageSize int32
}

// List yields entries, newest first, and fetches pages as the loop goes. An error is the last item.
func (c *Client) List(ctx context.Context, options ListOptions) iter.Seq2[*Approval, error] {
	return func(yield func(*Approval, error) bool) {
		request := &pb.ListRequest{
			Statuses:      options.Statuses,
			Action:        options.Action,
			KeyId:         options.KeyID,
			CreatedAfter:  timestamp(options.CreatedAfter),
			CreatedBefore: timestamp(options.CreatedBefore),
			Unreconciled:  options.Unreconciled,
			PageSize:      options.PageSize,
		}
		for {
			page, failure := call(ctx, c, c.approvals.List, request)
			if failure != nil {
				yield(nil, failure)
				return
			}
			for _, approval := range page.GetApprovals() {
				if !yield(approval, nil) {
					return
				}
			}
			if request.PageToken = page.GetNextPageToken(); request.PageToken == "" {
				return
			}
		}
	}
}

func timestamp(at time.Time) *timestamppb.Timestamp {
	if at.IsZero() {
		return nil
	}
	return timestamppb.New(at)
}

// about names the entry in a failure, and keeps a nil *Error from becoming a non-nil error.
func about(approvalID string, failure *Error) error {
	if failure == nil {
		return nil
	}
	failure.ApprovalID = approvalID
	return failure
}
