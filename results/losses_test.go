package results

import (
	"testing"

	"pgmsim/internal/record/pb"
)

const (
	cutShort = pb.Finding_SYMPTOM_CUT_SHORT
	dataLost = pb.Finding_SYMPTOM_LOST
	heldBack = pb.Finding_SYMPTOM_HELD_BACK
	growing  = pb.Finding_SYMPTOM_QUEUE_GROWING
)

const outdated = "An earlier release stored these runs. Run the config again for a cure that has been tried."

// finds gives a run a finding whose cause names the run.
func (m *madeUp) finds(point, repetition int, symptom pb.Finding_Symptom, code string) *madeUp {
	run := m.records[point][repetition].Run
	run.Findings = append(run.Findings, &pb.Finding{Symptom: symptom, Code: code, Cause: code + " in " + run.Id})
	return m
}

func TestTheLossStatementCountsEachRunOnce(t *testing.T) {
	four := func() *madeUp { return sweepOf(2, twoProfiles, twoMethods, serversKey+"=3").simulated() }
	for want, m := range map[string]*madeUp{
		"":                  sweepOf(1),
		"No data was lost.": four(),
		"Data was lost. In all, 1 of 4,000 deliveries (0.025%) never happened.": sweepOf(1).simulated().loses(0, 0, 1),

		"Data was lost in 3 of 8 runs, only with protocol.profile=ns2. " +
			"In all, 640 of 32,000 deliveries (2%) never happened.": four().
			set(2, "app_lost", 40, 0).loses(3, 70, 300).finds(3, 0, dataLost, "a").finds(3, 0, dataLost, "b"),

		"Data was lost in 4 of 8 runs. In all, 16 of 32,000 deliveries (0.05%) never happened.": four().
			loses(0, 1, 3).loses(3, 1, 5),

		"Data was held back in 2 of 8 runs, only with protocol.profile=local and placement.method=longpath: " +
			"40 of 8,040 packets were never sent, and the rest waited up to 1.5 s at the sender. " +
			"In all, 160 of 32,000 deliveries (0.5%) never happened.": four().
			set(1, "unsent_packets", 10, 30).set(1, "app_lost", 40, 120).set(1, "longest_wait_ms", 1500, 20),

		"The simulation was cut short in 1 of 2 runs. " +
			"A queue stayed full or kept growing in 2 of 2 runs.": sweepOf(2).
			simulated().finds(0, 0, growing, "").finds(0, 1, growing, "").finds(0, 1, cutShort, ""),
	} {
		check(t, "the statement", m.summary(t).lossStatement(), want)
	}
}

func TestPointsThatShareACauseShareAVerdict(t *testing.T) {
	m := sweepOf(2, twoProfiles, threeMethods).simulated()
	m.set(0, "longest_wait_ms", 70, 0).finds(0, 0, heldBack, "limit")
	m.set(1, "app_lost", 0, 2).set(1, "incomplete_packets", 0, 1).finds(1, 1, dataLost, "store")
	m.set(3, "app_lost", 50, 0).set(3, "incomplete_packets", 20, 0).finds(3, 0, dataLost, "window")
	m.set(5, "app_lost", 40, 30).set(5, "incomplete_packets", 10, 5)
	m.finds(5, 0, dataLost, "window").finds(5, 1, dataLost, "window")
	check(t, "the verdicts", m.summary(t).rulings("out"), []ruling{
		{
			what: "Data was lost in 3 of 12 runs. In those, 35 of 3,000 sent packets missed a receiver, " +
				"and 120 of 12,000 deliveries (1%) never happened.",
			where: "At 2 of 6 sweep points, all with protocol.profile=ns2 and placement.method=random or maxdelay. " +
				"The worst run is at protocol.profile=ns2, placement.method=random, which has it in 1 of its 2 runs.",
			cause: "First cause, with the figures of the worst run: window in p3r0.",
			cure:  outdated,
		},
		{
			what: "Data was lost in 1 of 12 runs: 1 of 1,000 sent packets missed a receiver, " +
				"and 2 of 4,000 deliveries (0.05%) never happened.",
			where: "At protocol.profile=local, placement.method=longpath, in 1 of its 2 runs.",
			cause: "First cause: store in p1r1.", cure: outdated,
		},
		{
			what:  "Data was held back in 1 of 12 runs: packets waited up to 70 ms at the sender.",
			where: "At protocol.profile=local, placement.method=random, in 1 of its 2 runs.",
			cause: "First cause: limit in p0r0.", cure: outdated,
		},
	})
}

func TestAVerdictNamesUpToSixValuesOfAKey(t *testing.T) {
	const worst = ". The worst run is at placement.servers=1, which has it in 1 of its 1 run."
	for points, want := range map[int]string{
		6: "At 6 of 9 sweep points, all with placement.servers=1 or 2 or 3 or 4 or 5 or 6" + worst,
		7: "At 7 of 9 sweep points" + worst,
	} {
		m := sweepOf(1, numbered(serversKey, 9)).simulated()
		for p := range points {
			m.finds(p, 0, dataLost, "window")
		}
		check(t, "where", m.summary(t).rulings("out")[0].where, want)
	}
}

func TestEachSymptomIsToldWithTheFiguresOfItsWorstRun(t *testing.T) {
	runs := func(name string, values ...float64) *madeUp { return sweepOf(3).simulated().set(0, name, values...) }
	const in = " in 3 of 3 runs. In those, "
	const queue = "A queue stayed full or kept growing" + in
	for _, c := range []struct {
		*madeUp
		symptom     pb.Finding_Symptom
		what, worst string
	}{
		{runs("cut_short_at_ms", 4000, 2540, nan).set(0, "app_lost", 10, 20, 90), cutShort,
			"The simulation was cut short" + in + "it ended as early as 2.5 s in, " +
				"and 120 of 12,000 deliveries (1%) never happened.", "p0r2"},
		{runs("app_lost", 6, 6, 0), dataLost,
			"Data was lost" + in + "12 of 12,000 deliveries (0.1%) never happened.", "p0r0"},
		{runs("queue_growth_ms", 30, 456, 20), growing,
			queue + "the makespan had risen by up to 460 ms, so a longer run would be slower still.", "p0r1"},
		{runs("queue_growth_ms", 0), growing,
			queue + "more came than it could take.", "p0r0"},
		{runs("backlog_growth_ms", 0, 1, 0), heldBack, "Data was held back" + in +
			"packets waited at the sender; the backlog was still growing when sending ended.", "p0r0"},
		{runs("longest_wait_ms", 1, 876, 2), heldBack,
			"Data was held back" + in + "packets waited up to 880 ms at the sender.", "p0r1"},
		{runs("unsent_packets", 0, 0, 1).set(0, "longest_wait_ms", 9000, 0, 0).each("offered_packets", 2000), heldBack,
			"Data was held back" + in + "1 of 6,000 packets were never sent, " +
				"and the rest waited up to 9 s at the sender.", "p0r2"},
	} {
		for repetition := range 3 {
			c.finds(0, repetition, c.symptom, "it")
		}
		check(t, "the verdict", c.summary(t).rulings("out"), []ruling{{
			what: c.what, cause: "First cause, with the figures of the worst run: it in " + c.worst + ".",
			cure: outdated,
		}})
	}
}

func TestTwoRunsAreToldAsSeveral(t *testing.T) {
	m := sweepOf(2).simulated().set(0, "cut_short_at_ms", 7, 0.5).set(0, "app_lost", 30, 10)
	m.finds(0, 0, cutShort, "it").finds(0, 1, cutShort, "it")
	check(t, "the verdict", m.summary(t).rulings("out"), []ruling{{
		what: "The simulation was cut short in 2 of 2 runs. " +
			"In those, it ended as early as 500 µs in, and 40 of 8,000 deliveries (0.5%) never happened.",
		cause: "First cause, with the figures of the worst run: it in p0r0.", cure: outdated,
	}})
}

func TestAVerdictNamesNoKeyAtWhoseEveryValueItIs(t *testing.T) {
	m := sweepOf(1, twoMethods).simulated().finds(0, 0, dataLost, "it").finds(1, 0, dataLost, "it")
	check(t, "where", m.summary(t).rulings("out")[0].where,
		"At 2 of 2 sweep points. The worst run is at placement.method=random, which has it in 1 of its 1 run.")
}
