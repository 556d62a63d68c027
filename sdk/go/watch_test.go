package holdgate

import (
	"testing"

	"google.golang.org/grpc/codes"

	pb "holdgate/gen/holdgatev1"
)

func TestWatchResumesFromABookmarkAndSurfacesAGap(t *testing.T) {
	m := &mock{watch: func(request *pb.WatchEventsRequest, stream pb.ApprovalService_WatchEventsServer) error {
		switch {
		case request.FromStart:
			stream.Send(&pb.WatchEventsResponse{Cursor: "event 1", Event: &pb.Event{}})
			stream.Send(&pb.WatchEventsResponse{Cursor: "bookmark"})
			return errAway
		case request.Cursor == "bookmark":
			return stream.Send(&pb.WatchEventsResponse{Cursor: "event 2", Event: &pb.Event{}})
		}
		return refusal(codes.OutOfRange, "CURSOR_OUT_OF_RANGE", 0)
	}}
	watcher, err := m.connect(t).Watch(t.Context(), WatchOptions{FromStart: true})
	check(t, err, nil)
	var cursors []string
	for event, failure := range watcher.Events() {
		if err = failure; err == nil {
			cursors = append(cursors, event.Cursor)
		}
	}
	check(t, err, ErrCursorOutOfRange)
	equal(t, cursors, []string{"event 1", "event 2"})
}

func TestLeavingTheLoopHangsUpAndKeepsTheCursor(t *testing.T) {
	hungUp := make(chan struct{})
	m := &mock{watch: func(_ *pb.WatchEventsRequest, stream pb.ApprovalService_WatchEventsServer) error {
		defer close(hungUp)
		stream.Send(&pb.WatchEventsResponse{Cursor: "1", Event: &pb.Event{}})
		stream.Send(&pb.WatchEventsResponse{Cursor: "2", Event: &pb.Event{}})
		<-stream.Context().Done()
		return nil
	}}
	watcher, err := m.connect(t).Watch(t.Context(), WatchOptions{})
	check(t, err, nil)
	for range watcher.Events() {
		break
	}
	<-hungUp
	equal(t, watcher.Cursor(), "1")
}
