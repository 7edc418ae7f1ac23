package verdict

import (
	"testing"

	"pgmsim/pgm"
	"pgmsim/sim"
)

func heldBackRun(control pgm.Control, limitBps float64) *run {
	r := soundRun()
	r.LongestWait, r.Traffic.Control, r.LimitBps = sim.Second, control, limitBps
	return r
}

func TestACongestionWindowGetsAQuarterOfWhatItLetThrough(t *testing.T) {
	r := heldBackRun(pgm.PGMCC, 0)
	r.SentBps = 400e3
	const window = "congestion_window: traffic.rate=80kbps" // 0.25 x 0.4 x 800
	expect(t, r, heldBack, window, "pgmcc lets 400kbps through", "1Mbps is offered")

	// A limit is the cause instead if it is under the offer, and the sender came within a quarter of it.
	r.LimitBps = 500e3
	expect(t, r, heldBack, window)
	r.LimitBps = 499e3
	expect(t, r, heldBack, "rate_limit: protocol.rate_limit=2Mbps")
	r.SentBps, r.LimitBps = 900e3, 1e6
	expect(t, r, heldBack, "congestion_window: traffic.rate=180kbps")
}

func TestAnACKWindowHasToLastARecoveryAndAtLeastDouble(t *testing.T) {
	r := heldBackRun(pgm.RMTP2, 0)
	r.Traffic.WindowPackets = 32
	expect(t, r, heldBack, "small_ack_window: traffic.window=320", "window of 32 packets")
	r.Traffic.WindowPackets = 200
	expect(t, r, heldBack, "small_ack_window: traffic.window=400")
}

func TestARateLimitNeedsAQuarterToSpareAndIsCuredByTwiceTheNeed(t *testing.T) {
	for _, control := range []pgm.Control{"", pgm.CBR} {
		expect(t, heldBackRun(control, 1.24e6), heldBack, "rate_limit: protocol.rate_limit=2Mbps",
			"limit is 1.24Mbps, and the traffic needs 1Mbps.")
		expect(t, heldBackRun(control, 1.25e6), heldBack, "rate_limit: protocol.rate_limit=none",
			"bursts", "limit of 1.25Mbps")
	}
}

func TestTheNeedIncludesParityAndRepairsThatCountInTheLimit(t *testing.T) {
	r := heldBackRun(pgm.CBR, 800e3)
	r.SenderRepairs, r.SenderParity = 300, 500
	r.Settings.RepairsInLimit = true
	expect(t, r, heldBack, "rate_limit: protocol.rate_limit=3.6Mbps", "is 800kbps", "needs 1.8Mbps with its repairs.")
	r.Settings.FECGroup, r.Settings.FECProactive = 4, 2
	expect(t, r, heldBack, "rate_limit: protocol.rate_limit=3.6Mbps",
		"is 1.2Mbps", "needs 1.8Mbps with its parity and with its repairs.")
	r.Settings.RepairsInLimit = false
	expect(t, r, heldBack, "rate_limit: protocol.rate_limit=3Mbps", "is 1.2Mbps", "needs 1.5Mbps with its parity.")
	r.Settings.FECGroup, r.Settings.FECProactive = 1, 1
	expect(t, r, heldBack, "rate_limit: protocol.rate_limit=4Mbps", "is 1.6Mbps")
}
