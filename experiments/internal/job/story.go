package job

import (
	"context"
	"errors"

	"pgmsim/internal/chart/story"
	"pgmsim/internal/record/pb"
)

// A story takes a second run on the plain driver, at about 200 ns for each event. Its budget is counted in
// events and not in time, so that a record is the same on every machine.
const (
	// loneBudget is a tenth of a second. A config without a sweep spends it once.
	loneBudget = 500_000
	// leastBudget costs about as much as storing a run does.
	leastBudget = 25_000
	// repetitionsForOneRun earn a sweep point the events of a whole run, which adds a quarter to its time at most.
	repetitionsForOneRun = 40
)

// storyBudget bounds what a report's diagram may add to the campaign.
func (r *recording) storyBudget() int {
	eventsOfRun := r.run.Metrics.GetSentPackets() * r.eventsPerPacket()
	budget := max(leastBudget, int(eventsOfRun*float64(r.point.Repeat)/repetitionsForOneRun))
	if len(r.point.Values) == 0 {
		return max(budget, loneBudget)
	}
	return budget
}

// eventsPerPacket counts an original on each link, and its delivery to each receiver.
func (r *recording) eventsPerPacket() float64 {
	return float64(r.built.Tree.Len() - 1 + len(r.receivers))
}

// tellStory gives the slowest packet's number alone if its recovery would take too long to repeat.
func (r *recording) tellStory(ctx context.Context) (*pb.Story, error) {
	untold := &pb.Story{Seq: uint32(r.packets.slowestSeq)}
	budget := r.storyBudget()
	if float64(r.packets.slowestSeq+1)*r.eventsPerPacket() > float64(budget) {
		return untold, nil
	}
	told, err := story.Tell(ctx, r.scenario, story.Request{Seq: r.packets.slowestSeq, MostEvents: budget})
	if errors.Is(err, story.ErrTooLong) {
		return untold, nil
	}
	return told, err
}
