package column

import (
	"pgmsim/internal/base/units"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
)

// This file has the rows. A new stored one goes last in latest, and needs a field of its name in pb.Metrics.

const (
	ms    = units.Milliseconds
	ratio = units.Ratio
)

// The quantities that several columns have.
const (
	serversQuantity       = "servers used"
	lostQuantity          = "deliveries lost"
	makespanRatioQuantity = "ratio of makespans"
	serversRatioQuantity  = "ratio of servers"
)

func makespans() []Column {
	return []Column{
		{Name: "model_makespan_ms", Unit: ms, IsOfTheSlowest: true, Kind: Modelled, Label: "model makespan",
			Series: "the paper's model",
			Help:   "the slowest receiver's expected delay under this placement. Empty if a path loses everything"},
		{Name: "worst_receiver_mean_ms", Unit: ms, IsOfTheSlowest: true, Label: "worst receiver's mean delay",
			Help: "the largest mean delay of any receiver. Empty if one got nothing", measure: worstMeanMs},
		{Name: "measured_over_model", Unit: ratio, Label: "measured delay over the model's",
			Help: "worst_receiver_mean_ms over model_makespan_ms"},
		{Name: "mean_delay_ms", Unit: ms, Label: "mean delay", Help: "over all deliveries", measure: meanDelayMs},
		{Name: "mean_makespan_ms", Unit: ms, IsOfTheSlowest: true, Over: CompletePackets, Label: "mean makespan",
			Series: "measured mean", Help: "over complete packets",
			measure: func(r *pgm.Result) float64 { return ifAnyComplete(r, r.MeanMakespanMs) }},
		{Name: "median_makespan_ms", Unit: ms, IsOfTheSlowest: true, Over: CompletePackets, Label: "median makespan",
			Help:    "over complete packets",
			measure: func(r *pgm.Result) float64 { return ifAnyComplete(r, r.MedianMakespanMs) }},
		{Name: "p99_makespan_ms", Unit: ms, IsOfTheSlowest: true, Over: CompletePackets, Label: "p99 makespan",
			Help:    "over complete packets, by nearest rank",
			measure: func(r *pgm.Result) float64 { return ifAnyComplete(r, r.P99MakespanMs) }},
		{Name: "max_makespan_ms", Unit: ms, IsOfTheSlowest: true, Over: CompletePackets, Label: "largest makespan",
			Help:    "of a complete packet",
			measure: func(r *pgm.Result) float64 { return ifAnyComplete(r, r.MaxMakespanMs) }},
		{Name: "incomplete_packets", Kind: LossCount, Label: "incomplete packets",
			Help:    "sent, but some receiver never got them",
			measure: func(r *pgm.Result) float64 { return float64(r.IncompletePackets) }},
	}
}

func traffic() []Column {
	return []Column{
		{Name: "sender_naks", Kind: Count, Label: "NAKs at the sender", Help: "NAKs that reached the sender",
			measure: func(r *pgm.Result) float64 { return float64(r.SenderNAKs) }},
		{Name: "sender_rdata", Kind: Count, Label: "repairs by the sender",
			Help:    "each counted once, however many links it takes",
			measure: func(r *pgm.Result) float64 { return float64(r.SenderRepairs) }},
		{Name: "throughput_kbps", Unit: units.Kbps, HighIsBetter: true, Label: "throughput",
			Help:    "payload that every receiver had when sending ended, allowing for the way, over the sending time",
			measure: func(r *pgm.Result) float64 { return r.ThroughputBps / bitsPerKbit }},
		{Name: "sent_packets", Kind: Count, Label: "packets sent", Help: "originals",
			measure: func(r *pgm.Result) float64 { return float64(r.Sent) }},
		{Name: "unsent_packets", Kind: LossCount, Label: "unsent packets",
			Help:    "offered, but held back by a rate limit or a window",
			measure: func(r *pgm.Result) float64 { return float64(r.Unsent) }},
		{Name: "total_naks", Kind: Count, Label: "NAKs in all", Help: "made anywhere",
			measure: func(r *pgm.Result) float64 { return float64(r.NAKs) }},
		{Name: "total_rdata", Kind: Count, Label: "repairs in all", Help: "made anywhere",
			measure: func(r *pgm.Result) float64 { return float64(r.Repairs) }},
		{Name: "repair_traffic_bytes", Unit: units.Bytes, Kind: Count, Label: "repair traffic",
			Help:    "of NAKs, NCFs, repairs and parity, summed over links",
			measure: func(r *pgm.Result) float64 { return float64(r.RecoveryBytes) }},
		{Name: "queue_drops", Kind: LossCount, Label: "packets dropped at full queues", Help: "of any kind",
			measure: func(r *pgm.Result) float64 { return float64(r.QueueDrops) }},
	}
}

func lossCauses() []Column {
	return []Column{
		{Name: "lost_window", Kind: LossCount, Label: "deliveries lost past the sender's window",
			Series: "past the sender's window", Quantity: lostQuantity,
			Help:    "the packet left the sender's window, or the receiver's",
			measure: func(r *pgm.Result) float64 { return float64(r.Lost.Window) }},
		{Name: "lost_store", Kind: LossCount, Label: "deliveries lost past a server's store",
			Series: "past a server's store", Quantity: lostQuantity, Help: "the packet left a repair server's store",
			measure: func(r *pgm.Result) float64 { return float64(r.Lost.Store) }},
		{Name: "lost_ncf_retries", Kind: LossCount, Label: "deliveries lost out of retries for an NCF",
			Series: "out of retries for an NCF", Quantity: lostQuantity,
			Help:    "the retries ran out in a wait for an NCF",
			measure: func(r *pgm.Result) float64 { return float64(r.Lost.NCFRetries) }},
		{Name: "lost_data_retries", Kind: LossCount, Label: "deliveries lost out of retries for a repair",
			Series: "out of retries for a repair", Quantity: lostQuantity,
			Help:    "the retries ran out in a wait for data",
			measure: func(r *pgm.Result) float64 { return float64(r.Lost.DataRetries) }},
		{Name: "lost_drain", Kind: LossCount, Label: "deliveries lost at the end of the run",
			Series: "at the end of the run", Quantity: lostQuantity, Help: "the packet was still being asked for",
			measure: func(r *pgm.Result) float64 { return float64(r.Lost.Drain) }},
		{Name: "lost_unnoticed", Kind: LossCount, Label: "deliveries lost unnoticed", Series: "unnoticed",
			Quantity: lostQuantity, Help: "nothing revealed the loss, or the packet was still in a queue",
			measure: func(r *pgm.Result) float64 { return float64(r.Lost.Unnoticed) }},
	}
}

func model() []Column {
	return []Column{
		{Name: "acker_changes", Kind: Count, Label: "elections of an acker", Help: "how often pgmcc elected one"},
		{Name: "servers", Kind: Modelled, Label: "servers placed", Series: "placed", Quantity: serversQuantity,
			Help: "with the sender"},
		{Name: "candidates", Kind: Modelled, Label: "candidates", Help: "the inner nodes but the sender"},
		{Name: "receivers", Kind: Modelled, Label: "receivers", Help: "on the tree"},
		{Name: "floor_ms", Unit: ms, Kind: Modelled, Label: "floor of the model makespan", Series: "floor",
			Help: "with a server on every candidate"},
		{Name: "optimal_makespan_ms", Unit: ms, IsOfTheSlowest: true, Kind: Modelled, Needs: "model.compare",
			Label: "optimal model makespan", Series: "optimum", Help: "the least for as many servers"},
		{Name: "model_over_optimal", Unit: ratio, Kind: Modelled, Needs: "model.compare",
			Label: "makespan of " + Method + " over the optimum", Series: Method + " over the optimum",
			Quantity: makespanRatioQuantity, Help: "model_makespan_ms over that"},
		{Name: "servers_to_floor", Kind: Modelled, Needs: "model.compare",
			Label: "servers needed to reach the floor", Help: "by this method"},
		{Name: "fewest_servers", Kind: Modelled, Needs: "model.compare", Label: "fewest servers for the makespan",
			Series: "optimum", Quantity: serversQuantity, Help: "the true minimum for this run's model makespan"},
		{Name: "lp_makespan_ms", Unit: ms, Kind: Modelled, Needs: "model.bounds",
			Label: "LP bound on the model makespan", Series: "LP bound", Help: "for as many servers"},
		{Name: "model_over_lp", Unit: ratio, Kind: Modelled, Needs: "model.bounds",
			Label: "makespan of " + Method + " over the LP bound", Series: Method + " over the LP bound",
			Quantity: makespanRatioQuantity, Help: "model_makespan_ms over that"},
		{Name: "lp_servers", Kind: Modelled, Needs: "model.bounds", Label: "LP bound on the servers",
			Series: "LP bound", Quantity: serversQuantity, Help: "for this run's model makespan"},
		{Name: "servers_over_lp", Unit: ratio, Kind: Modelled, Needs: "model.bounds",
			Label: "servers placed over the LP bound", Help: "servers over lp_servers"},
	}
}

// Rivals are the methods that a search is held against.
func Rivals() []string { return []string{"longpath", "maxdelay", "maxdegree", "optimal"} }

// GainOver names the columns of a search's gain over a rival, and of the noise in that.
func GainOver(rival string) (gain, noise string) {
	return "gain_over_" + rival + "_pct", "noise_over_" + rival + "_pct"
}

func gains() []Column {
	var all []Column
	for _, rival := range Rivals() {
		gain, noise := GainOver(rival)
		all = append(all,
			Column{Name: gain, Unit: units.PerCent, Kind: Searched, HighIsBetter: true, Needs: "method search",
				Label: "gain over " + rival, Quantity: "gain of the search", Help: "in the objective, on fresh seeds"},
			Column{Name: noise, Unit: units.PerCent, Kind: Searched, Needs: "method search",
				Label: "noise over " + rival, Help: "the half-width of that gain's paired 95% interval"})
	}
	return all
}

// later has the columns in the order in which they were added.
func later() []Column {
	return []Column{
		{Name: "cut_short_at_ms", Unit: ms, Label: "time at which the run was cut short",
			Help: "when a storm reached the limit on memory; otherwise empty", measure: cutShortAtMs},
		{Name: "app_mean_ms", Unit: ms, Over: Messages, Label: "application's mean delay",
			Help: "over the deliveries that happened", measure: appMeanMs},
		{Name: "app_p50_ms", Unit: ms, Over: Messages, Tail: 0.5, Label: "application's median delay",
			Help:    "over all deliveries that were offered; inf if it falls on one that never happened",
			measure: func(r *pgm.Result) float64 { return r.App.P50Ms }},
		{Name: "app_p99_ms", Unit: ms, IsOfTheSlowest: true, Over: Messages, Tail: 0.01,
			Label: "application's p99 delay", Help: "likewise",
			measure: func(r *pgm.Result) float64 { return r.App.P99Ms }},
		{Name: "app_p999_ms", Unit: ms, IsOfTheSlowest: true, Over: Messages, Tail: 0.001,
			Label: "application's p99.9 delay", Help: "likewise",
			measure: func(r *pgm.Result) float64 { return r.App.P999Ms }},
		{Name: "app_max_ms", Unit: ms, IsOfTheSlowest: true, Over: Messages, Label: "application's longest delay",
			Help: "likewise", measure: func(r *pgm.Result) float64 { return r.App.MaxMs }},
		{Name: "app_lost", Kind: LossCount, Label: "deliveries lost or unsent",
			Help:    "pairs of a message and a receiver that never met",
			measure: func(r *pgm.Result) float64 { return float64(r.App.Lost) }},
		{Name: "app_offered", Kind: Count, Label: "deliveries offered", Help: "pairs of a message and a receiver",
			measure: func(r *pgm.Result) float64 { return float64(r.App.Offered) }},
		{Name: "worst_receiver_app_p999_ms", Unit: ms, IsOfTheSlowest: true, Over: Messages, Tail: 0.001,
			Label: "worst receiver's p99.9 delay", Help: "the largest app_p999_ms of any receiver",
			measure: worstP999Ms},
		{Name: "lost_unconfirmed", Kind: LossCount, Label: "deliveries lost with no NAK confirmed",
			Series: "with no NAK confirmed", Quantity: lostQuantity,
			Help:    "of those lost by any cause, the ones whose NAKs got no NCF",
			measure: func(r *pgm.Result) float64 { return float64(r.Unconfirmed) }},
		{Name: "longest_wait_ms", Unit: ms, Label: "longest wait at the sender", Help: "of a message",
			measure: func(r *pgm.Result) float64 { return r.LongestWait.Ms() }},
		{Name: "backlog_growth_ms", Unit: ms, Label: "growth of the wait at the sender",
			Help:    "by the least in each tenth of the sending time; 0 unless that had doubled and was still rising",
			measure: func(r *pgm.Result) float64 { return r.BacklogGrowth.Ms() }},
		{Name: "queue_growth_ms", Unit: ms, Label: "growth of the makespan", Help: "likewise",
			measure: func(r *pgm.Result) float64 { return r.QueueGrowth.Ms() }},
		{Name: "sender_asked", Kind: Count, Label: "packets asked of the sender",
			Help:    "the numbers in the NAKs that reached it",
			measure: func(r *pgm.Result) float64 { return float64(r.SenderAsked) }},
		{Name: "buffer_drops", Kind: LossCount, Label: "packets dropped at full buffers",
			Help:    "data that a slow receiver had no room for",
			measure: func(r *pgm.Result) float64 { return float64(r.BufferDrops) }},
		{Name: "lost_no_spm", Kind: LossCount, Label: "deliveries lost for want of an SPM",
			Series: "for want of an SPM", Quantity: lostQuantity,
			Help:    "the receiver had seen none, so it could not ask",
			measure: func(r *pgm.Result) float64 { return float64(r.Lost.NoSPM) }},
		{Name: "offered_packets", Kind: Count, Label: "packets offered",
			Help:    "how many the messages would take if none were packed together",
			measure: func(r *pgm.Result) float64 { return float64(r.Offered) }},
		{Name: "sender_parity", Kind: Count, Label: "parity packets from the sender",
			Help:    "they do not count as rdata",
			measure: func(r *pgm.Result) float64 { return float64(r.SenderParity) }},
		{Name: "total_parity", Kind: Count, Label: "parity packets in all", Help: "made anywhere",
			measure: func(r *pgm.Result) float64 { return float64(r.Parity) }},
		{Name: "rebuilt_deliveries", Kind: Count, Label: "deliveries rebuilt",
			Help:    "first copies that a receiver made from parity",
			measure: func(r *pgm.Result) float64 { return float64(r.Rebuilt) }},
		{Name: "sender_null_naks", Kind: Count, Label: "null NAKs at the sender",
			Help:    "each tells of a repair by a repairer",
			measure: func(r *pgm.Result) float64 { return float64(r.NullNAKs) }},
		{Name: "transmissions_per_packet", Unit: ratio, Label: "transmissions for each packet",
			Help: "the sender's originals, repairs and parity, over its originals", measure: transmissionsPerPacket},
		{Name: "carried_bytes", Unit: units.Bytes, Kind: Count, Label: "traffic over all links",
			Help:    "of all packets, with their headers",
			measure: func(r *pgm.Result) float64 { return float64(r.CarriedBytes) }},
		{Name: "lost_at_join", Kind: LossCount, Label: "deliveries lost on joining", Series: "on joining",
			Quantity: lostQuantity,
			Help:     "the packet was sent after the receiver joined, but before the first that it heard",
			measure:  func(r *pgm.Result) float64 { return float64(r.Lost.AtJoin) }},
		{Name: "excused_deliveries", Kind: Count, Label: "deliveries excused",
			Help:    "packets still on their way to a receiver when it left. They do not count as lost",
			measure: func(r *pgm.Result) float64 { return float64(r.Excused) }},
		{Name: "lost_unread", Kind: LossCount, Label: "deliveries lost unread", Series: "unread",
			Quantity: lostQuantity, Help: "messages that had come, and that a slow application had not read at the end",
			measure: func(r *pgm.Result) float64 { return float64(r.Lost.Unread) }},
	}
}

func predictions() []Column {
	return []Column{
		{Name: "predicted_mean_makespan_ms", Unit: ms, IsOfTheSlowest: true, Kind: Predicted, Over: CompletePackets,
			Needs: "model.predict", Label: "predicted mean makespan", Series: "our prediction",
			Help: "empty, with a notice that says why, where the prediction's assumptions do not hold"},
		{Name: "predicted_median_makespan_ms", Unit: ms, IsOfTheSlowest: true, Kind: Predicted,
			Over: CompletePackets, Needs: "model.predict", Label: "predicted median makespan", Help: "likewise"},
		{Name: "predicted_p99_makespan_ms", Unit: ms, IsOfTheSlowest: true, Kind: Predicted, Over: CompletePackets,
			Needs: "model.predict", Label: "predicted p99 makespan", Help: "likewise"},
		{Name: "predicted_repair_traffic_bytes", Unit: units.Bytes, Kind: Predicted, Needs: "model.predict",
			Label: "predicted repair traffic", Help: "likewise"},
	}
}

// latest follows the predictions, so that no column of runs.csv moves.
func latest() []Column {
	return []Column{
		{Name: "app_p9999_ms", Unit: ms, IsOfTheSlowest: true, Over: Messages, Tail: 0.0001,
			Label: "application's p99.99 delay", Help: "as app_p999_ms",
			measure: func(r *pgm.Result) float64 { return r.App.P9999Ms }},
		{Name: "lost_send_queue", Kind: LossCount, Label: "deliveries lost at the send queue",
			Series: "at the send queue", Quantity: lostQuantity,
			Help:    "messages for which protocol.send_queue had no room",
			measure: func(r *pgm.Result) float64 { return float64(r.Lost.SendQueue) }},
		{Name: "most_waiting_messages", Unit: units.Messages, Label: "longest backlog at the sender",
			Help: "empty without ZeroMQ's headers", measure: mostWaiting},
		{Name: LostPerYear, Kind: Predicted, Needs: "model.predict", Label: "predicted losses a year",
			Help: "a cautious figure for the packets that a receiver never gets, summed over the receivers, if the " +
				"traffic went on for 365 days"},
		{Name: Finished, Unit: ms, Kind: Elapsed, Over: Messages, Label: "time to finish",
			Help:    "from the first offer until every application has all; inf if one never does",
			measure: func(r *pgm.Result) float64 { return r.FinishedMs }},
	}
}

func derived() []Column {
	return []Column{
		{Name: Lost, Kind: LossCount, Label: "deliveries lost or unsent",
			Help: "app_lost, which the records of the first release lack", derive: neverDelivered},
		{Name: LostShare, Unit: units.PerCent, Kind: LossCount, Label: "deliveries lost or unsent",
			Help: "their share", derive: neverDeliveredPct},
		{Name: IncompleteShare, Unit: units.PerCent, Kind: LossCount, Label: "packets incomplete or unsent",
			Help: "their share", derive: incompletePct},
		{Name: "useful_servers", Kind: Modelled, Needs: "model.compare", Label: "servers, up to the floor",
			Series: Method, Quantity: serversQuantity,
			Help:   "the smaller of servers and servers_to_floor, as one placed after the floor buys nothing",
			derive: usefulServers},
		{Name: "useful_over_lp", Unit: ratio, Kind: Modelled, Needs: "model.bounds",
			Label: "servers of " + Method + " over the LP bound", Series: Method + " over the LP bound",
			Quantity: serversRatioQuantity, Help: "useful_servers over lp_servers",
			derive: func(m *pb.Metrics) float64 { return usefulServers(m) / orNaN(m.LpServers) }},
		{Name: "useful_over_fewest", Unit: ratio, Kind: Modelled, Needs: "model.compare",
			Label: "servers of " + Method + " over the optimum", Series: Method + " over the optimum",
			Quantity: serversRatioQuantity, Help: "useful_servers over fewest_servers",
			derive: func(m *pb.Metrics) float64 { return usefulServers(m) / orNaN(m.FewestServers) }},
	}
}
