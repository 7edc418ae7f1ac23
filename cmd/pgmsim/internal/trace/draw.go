package trace

import (
	"context"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/chart"
	"pgmsim/internal/chart/story"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// Draw returns the time-sequence diagram of the filter's packet, on the way to its receiver.
// Where the filter names none, it takes the slowest.
func Draw(ctx context.Context, s pgm.Scenario, filter Filter) (*chart.Figure, error) {
	if filter.onPath != nil && !s.Tree.IsReceiver(filter.end) {
		return nil, badinput.Errorf("--receiver: %s is no receiver; name one from receivers.csv, or leave the flag out",
			badinput.Quote(s.Tree.ID(filter.end)))
	}
	request := story.Request{Receiver: filter.end}
	if len(filter.packets) > 0 {
		request.Seq = filter.packets[0]
	} else {
		seq, err := slowestPacket(ctx, s, filter.end)
		if err != nil {
			return nil, err
		}
		request.Seq = seq
	}
	told, err := story.Tell(ctx, s, request)
	if err != nil {
		return nil, err
	}
	if len(told.Events) == 0 {
		return nil, badinput.Errorf("packet %d was never sent that way, so there is nothing to draw; "+
			"choose one from packets.csv", request.Seq)
	}
	return chart.Story(told), nil
}

// slowestPacket is the first that never came, or else the one that took longest: to a receiver, or to all if that is 0.
func slowestPacket(ctx context.Context, s pgm.Scenario, receiver int) (int, error) {
	delays := map[int]sim.Time{} // at the receiver, by sequence number
	if receiver != 0 {
		s.OnDelivery = func(seq, node int, delay sim.Time) {
			if node == receiver {
				delays[seq] = delay
			}
		}
	}
	result, err := pgm.Run(ctx, s)
	if err != nil {
		return 0, err
	}
	slowest := 0
	var longest sim.Time
	for seq, p := range result.Packets {
		delay := p.Makespan
		came := p.Missing == 0
		if receiver != 0 {
			delay, came = delays[seq]
			came = came || p.Missing == 0 || !isMember(s, receiver, p.SentAt) // or it was not owed the packet
		}
		if !came {
			return seq, nil
		}
		if delay > longest {
			slowest = seq
			longest = delay
		}
	}
	return slowest, nil
}

func isMember(s pgm.Scenario, receiver int, at sim.Time) bool {
	h, ok := lists.Find(s.Hosts, func(h pgm.Host) bool { return h.Node == receiver })
	return !ok || at >= h.JoinsAt && (h.LeavesAt == 0 || at < h.LeavesAt)
}
