package verdict

import (
	"math"
	"testing"

	"pgmsim/pgm"
	"pgmsim/sim"
)

func runThatLost(losses pgm.Losses) *run {
	r := soundRun()
	r.Lost = losses
	return r
}

// windowRun lost a packet that had left a window of half a second.
func windowRun() *run {
	r := runThatLost(pgm.Losses{Window: 1})
	r.WindowPackets = 50
	return r
}

func TestTheCommonestEndOfARecoveryIsNamed(t *testing.T) {
	r := soundRun()
	r.WindowPackets, r.StorePackets = 50, 40
	for want, count := range map[string]*int64{
		"small_window: protocol.window=320":              &r.Lost.Window,
		"small_store: protocol.store=320":                &r.Lost.Store,
		"few_ncf_retries: protocol.ncf_retries=16":       &r.Lost.NCFRetries,
		"few_data_retries: protocol.data_retries=16":     &r.Lost.DataRetries,
		"short_drain: traffic.drain=3.2s":                &r.Lost.Drain,
		"tail_unnoticed: protocol.spms_reveal_loss=true": &r.Lost.Unnoticed,
		"no_spm: protocol.opening_spms=10":               &r.Lost.NoSPM,
		"late_join: protocol.join_history=6":             &r.Lost.AtJoin,
	} {
		r.Lost = pgm.Losses{}
		*count = 3
		expect(t, r, lost, want)
		r.Lost = pgm.Losses{Window: 2, Store: 2, NCFRetries: 2, DataRetries: 2, Drain: 2, Unnoticed: 2, NoSPM: 2}
		*count = 3
		expect(t, r, lost, want)
	}
}

func TestDataThatCameTooLateIsPutDownToTheFirstLimitThatTheRunCouldReach(t *testing.T) {
	r := soundRun()
	r.App.Lost, r.NAKs, r.NAKsHeard = 1, 1, 1
	r.Settings.DataRetries = pgm.Unlimited
	expect(t, r, lost, "short_drain: traffic.drain=3.2s")
	r.Settings.DataRetries = 3
	expect(t, r, lost, outOfRetries)
	r.StorePackets = 999
	expect(t, r, lost, "small_store: protocol.store=2000", "store of 999 packets lasts 10s")
	r.ReceiveWindowPackets = 999
	expect(t, r, lost, "small_receive_window: protocol.receive_window=2000", "receivers' window of 999 packets")
	r.WindowPackets, r.ReceiveWindowPackets = 999, 1000
	expect(t, r, lost, "small_window: protocol.window=2000")
}

func TestAWindowHasToLastARecovery(t *testing.T) {
	burstsOf := func(length float64) []pgm.LinkSetting { return []pgm.LinkSetting{{Node: nodeA, BurstLength: length}} }
	for name, c := range map[string]struct {
		change        func(*run)
		window, words string
	}{
		"plain": {func(*run) {}, "320", "of 50 packets lasts 500ms, and each try for a repair takes up to 200ms."},
		"the longer wait counts": {
			func(r *run) { r.Settings.NCFWait = pgm.Wait{Fixed: 50 * ms, RoundTrips: 2} }, "400", "up to 250ms.",
		},
		"routers hold NAKs back": {
			func(r *run) { r.Routers, r.Settings.RouterElimination = []int{nodeR}, 100*ms }, "480", "up to 300ms.",
		},
		"no routers do": {func(r *run) { r.Settings.RouterElimination = 100 * ms }, "320", "up to 200ms."},
		// The longest of 2000 bursts is ln 2000 = 7.6 times the mean.
		"bursts of one":      {func(r *run) { r.Links.BurstLength = 1 }, "330", "up to 200ms."},
		"bursts of two":      {func(r *run) { r.Links.BurstLength = 2 }, "340", ", after a burst of losses has ended."},
		"bursts on one link": {func(r *run) { r.LinkSettings = burstsOf(10) }, "400", ""},
		"parity on demand": {
			func(r *run) { r.Settings.FECOnDemand, r.Settings.FECGroup = true, 30 }, "350", "a group of 30 packets.",
		},
		"other parity":      {func(r *run) { r.Settings.FECGroup = 30 }, "320", "up to 200ms."},
		"a failed repairer": {func(r *run) { r.Failures = []pgm.Failure{{Node: nodeR}} }, "320", "is in vain."},
		"two messages a packet": {
			func(r *run) { r.Unsent, r.Sent = 200, 400 }, "160", "of 50 packets lasts 1s",
		},
		"two packets a message": {func(r *run) { r.Sent = 2000 }, "320", "of 50 packets lasts 500ms"},
		"at least double":       {func(r *run) { r.WindowPackets = 201 }, "410", ""},
		"at most what a window holds": {
			func(r *run) { r.WindowPackets, r.ReceiveWindowPackets = math.MaxInt32, math.MaxInt32 }, "2147483647", "",
		},
		"libzmq's is a time": { // 320 / 50 x 250 ms
			func(r *run) { r.Settings.WindowByMTU, r.Settings.Window.Time = true, 250*ms }, "1.6s", "",
		},
		"unless it was not": {func(r *run) { r.Settings.WindowByMTU = true }, "320", ""},
		"another's is not":  {func(r *run) { r.Settings.Window.Time = 250 * ms }, "320", ""},
	} {
		t.Run(name, func(t *testing.T) {
			r := windowRun()
			c.change(r)
			expect(t, r, lost, "small_window: protocol.window="+c.window, c.words)
		})
	}
}

func TestAnOutageIsNamedIfItTakesOverHalfOfTheWindow(t *testing.T) {
	r := windowRun()
	r.LinkSettings = outage(nodeB, sim.Second, 1250*ms)
	expect(t, r, lost, "small_window: protocol.window=350") // 320 + 25
	r.LinkSettings = outage(nodeB, sim.Second, 1260*ms)
	expect(t, r, lost, "long_outage: protocol.window=350", `"r" to "b" was down for 260ms, and the window of 50`)
	r.LinkSettings[0].Outages = []pgm.Outage{{From: 0, Until: 800 * ms}, {From: 900 * ms, Until: sim.Second}}
	r.LinkSettings = append(r.LinkSettings, pgm.LinkSetting{Node: nodeA})
	expect(t, r, lost, "long_outage: protocol.window=400", "down for 800ms")
}

// Each packet needs one repair on average, and those need 1.25 Mbit/s with a quarter to spare.
func TestALimitOnRepairsIsNamedIfTheyNeedMore(t *testing.T) {
	r := windowRun()
	r.Settings.RepairLimitBps = 1.25e6
	expect(t, r, lost, "small_window: protocol.window=320")
	r.Settings.RepairLimitBps = 0.9e6
	expect(t, r, lost, "repair_rate_limit: protocol.repair_rate_limit=1Mbps", "limited to 900kbps")
	r.Tree = treeWith("0.375", "0.9") // three repairs each
	expect(t, r, lost, "repair_rate_limit: protocol.repair_rate_limit=1Mbps")
}

func TestRetriesAreEnoughForTheLossAndAtLeastFourTimesAsMany(t *testing.T) {
	r := runThatLost(pgm.Losses{DataRetries: 1})
	r.Settings.DataRetries = 5
	expect(t, r, lost, "few_data_retries: protocol.data_retries=20")
	r.Settings.DataRetries, r.App.Offered = 0, 100 // 100 / 2^11 is under 0.05
	expect(t, r, lost, "few_data_retries: protocol.data_retries=11")
	r.Tree = treeWith("loss=0.2", "loss=0", "0.375", "0", "0.01", "0")
	expect(t, r, lost, "few_data_retries: protocol.data_retries=2")

	r = runThatLost(pgm.Losses{NCFRetries: 1})
	r.Settings.NCFRetries, r.Settings.NCFWait = 6, pgm.Wait{Fixed: 50 * ms}
	expect(t, r, lost, "few_ncf_retries: protocol.ncf_retries=24")
	r.Settings.NCFWait.Fixed--
	expect(t, r, lost, "short_ncf_wait: protocol.ncf_wait=100ms")
}

func TestRoutersThatOutwaitTheReceiversUseUpEitherKindOfRetries(t *testing.T) {
	const elimination = "long_elimination: protocol.router_elimination=50ms"
	for retries, losses := range map[string]pgm.Losses{
		outOfRetries: {DataRetries: 1},
		"few_ncf_retries: protocol.ncf_retries=16": {NCFRetries: 1},
	} {
		r := runThatLost(losses)
		r.Settings.RouterElimination, r.Settings.Routers = 101*ms, true
		expect(t, r, lost, retries) // the sender is no router
		r.Servers = []int{0, nodeR}
		expect(t, r, lost, elimination, "back for 110ms")
		r.Settings.Routers = false
		expect(t, r, lost, retries)
		r.Routers = []int{nodeR}
		expect(t, r, lost, elimination)
		r.Settings.RouterElimination = 100 * ms
		expect(t, r, lost, retries)
	}
}

func TestADrainTimeAtLeastDoublesUnlessMemoryEndedTheRun(t *testing.T) {
	r := runThatLost(pgm.Losses{Drain: 1})
	r.Traffic.Drain = 2 * sim.Second
	expect(t, r, lost, "short_drain: traffic.drain=4s")
	r.CutShortAt = 1
	expect(t, r, lost, "memory_limit: memory_limit=2048MiB")
}

func TestAnUnnoticedLossIsPutDownToWhatCouldHaveRevealedIt(t *testing.T) {
	r := runThatLost(pgm.Losses{Unnoticed: 1})
	r.Traffic.Drain = 200 * ms
	expect(t, r, lost, "tail_unnoticed: protocol.spms_reveal_loss=true")
	r.Settings.SPMsRevealLoss = true
	expect(t, r, lost, "skipped_by_repair: protocol.repairs_reveal_loss=true")
	r.Settings.RepairsRevealLoss = true
	expect(t, r, lost, "few_heartbeats: protocol.heartbeats=[20ms, 20ms, 40ms, 80ms, 160ms, 320ms, 640ms, 1s, 2s]")
	r.Unsent = 1
	expect(t, r, lost, "short_drain: traffic.drain=", "still sending")
	r.Traffic.Drain-- // under one try
	expect(t, r, lost, "short_drain: traffic.drain=3.2s", "still asking")
	r.Traffic.Drain, r.CutShortAt = sim.Second, 1
	expect(t, r, lost, "memory_limit: memory_limit=2048MiB")
}

func TestOpeningSPMsAndTheHistoryAtLeastDouble(t *testing.T) {
	r := runThatLost(pgm.Losses{NoSPM: 1})
	r.Settings.OpeningSPMs = 6
	expect(t, r, lost, "no_spm: protocol.opening_spms=12")
	r.Links.BurstLength = 1 // more of them would fall in the same burst
	expect(t, r, lost, "no_spm: protocol.naks_need_spm=false")

	r = runThatLost(pgm.Losses{AtJoin: 3})
	r.Settings.JoinHistory = 4
	expect(t, r, lost, "late_join: protocol.join_history=8")
}
