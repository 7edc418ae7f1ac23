package results

import (
	"testing"

	"pgmsim/internal/record/pb"
)

func TestWhatCameOfTryingCuresIsTold(t *testing.T) {
	lost := func(deliveries uint64, meanMs float64, codes ...string) *pb.Cure_Outcome {
		return &pb.Cure_Outcome{LostDeliveries: deliveries, AppMeanMs: &meanMs, Codes: codes}
	}
	changes := []*pb.Cure_Change{
		{Setting: "protocol.window=50", Concerns: "the protocol"},
		{Setting: "hosts=[{node: it's}]", Concerns: "the hosts"},
		{Setting: "protocol.store=9", Concerns: "the protocol"},
	}
	flags := []string{"--set protocol.window=50", `--set 'hosts=[{node: it'\''s}]'`, "--set protocol.store=9"}
	keys := []string{"a", "b", "c"}
	blocked := &pb.Cure{Code: "slow_reader", Before: lost(9, 1), After: lost(9, 1, "dead_link", "slow_reader")}
	for _, c := range []struct {
		cure    *pb.Cure
		state   cureState
		text    string
		toPaste []string
	}{
		{blocked, noneWorks, "No cure was found. A cure has to end the verdict for dead_link too.", nil},
		{nil, isUntried, "No cure has been tried yet. This tries some:", []string{"pgmsim report 'my out'"}},
		{
			&pb.Cure{}, isTooLarge,
			"No cure was tried, to save time. This tries some:",
			[]string{"pgmsim run 'my out'", "--set output.cure_runs=40"},
		},
		{
			&pb.Cure{Before: lost(1200, 5), After: lost(0, 2500, "slow_reader"), Changes: changes}, isCured,
			"Cure, tried on this run: the lost deliveries go from 1,200 to 0, and the application's mean delay " +
				"goes from 5 ms to 2.5 s. It still has a verdict for slow_reader. " +
				"It changes the protocol and the hosts:", flags,
		},
		{
			&pb.Cure{Before: lost(0, 90), After: lost(0, 7), Changes: changes[:1], KeepsServers: true}, isCured,
			"Cure, tried on this run, with its servers left where they are: the application's mean delay goes from " +
				"90 ms to 7 ms. It changes the protocol:", flags[:1],
		},
		{
			&pb.Cure{Before: lost(9, 1), After: lost(9, 1)}, noneWorks,
			"No cure was found: nothing that can be set here bears on this cause.", nil,
		},
		{
			&pb.Cure{Before: lost(9, 1), After: lost(2, 1), Runs: 4, TriedKeys: keys, FixedKeys: []string{"d"}},
			noneWorks,
			"No cure was found in 4 runs, with changes to a, b and c. At best, 2 of the 9 lost deliveries " +
				"stayed lost. The profile's library has no option for d.", nil,
		},
		{
			&pb.Cure{
				Before: lost(0, 1), After: lost(0, 1),
				Runs: 30, AllowedRuns: 30, TriedKeys: keys[:1], IsUnfinished: true,
			},
			isUnfinished, "No cure was found in 30 runs, with changes to a. This goes on for longer:",
			[]string{"pgmsim run 'my out'", "--set output.cure_runs=60"},
		},
	} {
		s := summaryOf(&pb.Run{Metrics: new(pb.Metrics), Findings: []*pb.Finding{{LostDeliveries: new(uint64(1))}}})
		charge := s.verdict.charges[0]
		charge.cure = c.cure
		text, toPaste := s.tellCure(charge, "my out")
		check(t, "the state", charge.cureState(), c.state)
		check(t, "the text", text, c.text)
		check(t, "what to paste", toPaste, c.toPaste)
	}
}
