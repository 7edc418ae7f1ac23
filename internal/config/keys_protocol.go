package config

import (
	"slices"

	"pgmsim/internal/base/units"
	"pgmsim/pgm"
	"pgmsim/sim"
)

type rules = pgm.Settings

// rule binds a key that overrides one setting of the profile.
func rule[T any](x syntax[T], field func(*rules) *T) binding {
	return x.in(func(s *Settings) *T { return field(&s.Scenario.Settings) })
}

func aCapacity() syntax[pgm.Capacity] { return written("packets, a size or a time", capacity) }

func aWindow() syntax[pgm.Capacity] {
	return aCapacity().orUnlimited(pgm.Capacity{}, "unlimited", "none")
}

// protocolKeys start with the profile, so that the others are laid over it.
func protocolKeys() []Key {
	profile := meaning(choice(pgm.Profiles()...), func(name string) rules {
		r, _ := pgm.Profile(name) // choice has checked the name
		return r
	})
	return slices.Concat([]Key{
		{Name: "protocol.profile", Default: "local", Label: "protocol profile", Phrasing: Alone,
			Help:  "sets all the keys below, and any of them overrides it",
			value: profile.in(func(s *Settings) *rules { return &s.Scenario.Settings })},
		{Name: "protocol.server_role", Help: "whether the servers store and repair packets, or are PGM routers",
			value: rule(either("repair", "router"), func(r *rules) *bool { return &r.Routers })},
	}, receiverKeys(), repairKeys(), senderKeys(), spmKeys(), routerKeys())
}

func receiverKeys() []Key {
	aWait := written("a time, round trips, or both as in 1.25rtt+1ms", wait)
	retries := whole(0, anyCount).orUnlimited(pgm.Unlimited, "unlimited")
	automatic := pgm.Capacity{Packets: pgm.Automatic}
	setBackoff := func(s *Settings, w pgm.Wait) {
		s.Scenario.Settings.NAKBackoff = w.Fixed
		s.Scenario.Settings.BackoffRoundTrips = w.RoundTrips
	}
	backoffRange := timeSpan("is no range of times; write one such as 2ms..500ms")
	setRange := func(s *Settings, r timeRange) {
		s.Scenario.Settings.LeastBackoff = r.least
		s.Scenario.Settings.MostBackoff = r.most
	}
	return []Key{
		{Name: "protocol.nak_backoff", Label: "NAK back-off", Help: "the longest random wait before a NAK",
			value: written(aWait.noun, backoff).by(setBackoff)},
		{Name: "protocol.adaptive_backoff", Help: "within which servers adapt the back-off, such as 2ms..500ms",
			value: written("a range of times", backoffRange).or(timeRange{}, "none", "false").by(setRange)},
		{Name: "protocol.join_history", Unit: units.Packets,
			Help:  "how many earlier packets a late joiner may ask for",
			value: rule(somePackets(0).or(0, "none"), func(r *rules) *int { return &r.JoinHistory })},
		{Name: "protocol.ncf_wait", Label: "wait for an NCF",
			Help:  "from a NAK until it is repeated, unless an NCF comes",
			value: rule(aWait, func(r *rules) *pgm.Wait { return &r.NCFWait })},
		{Name: "protocol.data_wait", Label: "wait for a repair",
			Help:  "from an NCF until the packet is asked for again",
			value: rule(aWait, func(r *rules) *pgm.Wait { return &r.DataWait })},
		{Name: "protocol.wait_growth", Help: "multiplies a wait at each of its time-outs",
			value: rule(written("a factor", factor).or(0, "none"), func(r *rules) *float64 { return &r.WaitGrowth })},
		{Name: "protocol.ncf_retries", Label: "retries for an NCF", Help: "how often the wait for an NCF may run out",
			value: rule(retries, func(r *rules) *int { return &r.NCFRetries })},
		{Name: "protocol.data_retries", Label: "retries for a repair", Help: "how often the wait for data may run out",
			value: rule(retries, func(r *rules) *int { return &r.DataRetries })},
		{Name: "protocol.retries_count_first", Help: "N retries are N attempts in all",
			value: rule(aSwitch(), func(r *rules) *bool { return &r.RetriesCountFirst })},
		{Name: "protocol.spms_reveal_loss", Help: "an SPM's leading edge opens gaps",
			value: rule(aSwitch(), func(r *rules) *bool { return &r.SPMsRevealLoss })},
		{Name: "protocol.repairs_reveal_loss", Help: "the packets that a repair skips over are asked for",
			value: rule(aSwitch(), func(r *rules) *bool { return &r.RepairsRevealLoss })},
		{Name: "protocol.ncfs_reveal_loss", Help: "an NCF for a packet not yet heard of opens a gap",
			value: rule(aSwitch(), func(r *rules) *bool { return &r.NCFsRevealLoss })},
		{Name: "protocol.nak_list", Help: "the most numbers in a NAK",
			value: rule(whole(1, anyCount).or(0, "none"), func(r *rules) *int { return &r.NAKListLength })},
		{Name: "protocol.repeat_nak_lists",
			Help:  "the first number of a list goes again as a plain NAK, unless the list is full",
			value: rule(aSwitch(), func(r *rules) *bool { return &r.RepeatNAKLists })},
		{Name: "protocol.backoffs_in_turn", Help: "a back-off cannot end before one that began earlier",
			value: rule(aSwitch(), func(r *rules) *bool { return &r.BackoffsInTurn })},
		{Name: "protocol.naks_need_spm", Help: "before its first SPM, a receiver gives a loss up without a NAK",
			value: rule(aSwitch(), func(r *rules) *bool { return &r.NAKsNeedSPM })},
		{Name: "protocol.spm_request", Help: "from data without an SPM to asking for one",
			value: rule(aTime().or(0, "none"), func(r *rules) *sim.Time { return &r.SPMRequestWait })},
		{Name: "protocol.receive_window", Label: "receiver's window", Unit: units.Packets,
			Help:  "a receiver's window; same is the sender's",
			value: rule(aWindow().or(automatic, "same"), func(r *rules) *pgm.Capacity { return &r.ReceiveWindow })},
		{Name: "protocol.evict_data", Help: "a full receive window also drops the good packets that wait in it",
			value: rule(aSwitch(), func(r *rules) *bool { return &r.EvictData })},
	}
}

func repairKeys() []Key {
	scope := either("link", "subgroup")
	pace := word[pgm.Pace]("at_once", pgm.OnePerEvent, pgm.ZeroMQPace)
	return []Key{
		{Name: "protocol.repair_hold", Label: "hold before a repair",
			Help:  "from a NAK to the one repair for all the NAKs so far",
			value: rule(aTime(), func(r *rules) *sim.Time { return &r.RepairHold })},
		{Name: "protocol.repair_pace", Help: "when the sender sends the repairs that it has queued",
			value: rule(pace, func(r *rules) *pgm.Pace { return &r.RepairPace })},
		{Name: "protocol.repair_scope", Help: "where a repair goes: down the links that asked, or to all",
			value: rule(scope, func(r *rules) *bool { return &r.RepairToSubgroup })},
		{Name: "protocol.ncf_scope", Help: "likewise for an NCF. A repair goes at least as far",
			value: rule(scope, func(r *rules) *bool { return &r.NCFToSubgroup })},
		{Name: "protocol.window", Label: "sender's window", Unit: units.Packets,
			Help:  "what the sender keeps for repairs. A time is at the traffic's rate",
			value: rule(aWindow(), func(r *rules) *pgm.Capacity { return &r.Window })},
		{Name: "protocol.window_by_mtu",
			Help:  "a window that is a time holds what the rate limit fits in packets of the MTU",
			value: rule(aSwitch(), func(r *rules) *bool { return &r.WindowByMTU })},
		{Name: "protocol.store", Label: "server's store", Unit: units.Packets, Help: "what a repair server keeps",
			value: rule(aWindow(), func(r *rules) *pgm.Capacity { return &r.Store })},
		{Name: "protocol.null_naks", Help: "a repairer tells the sender of its repairs",
			value: rule(aSwitch(), func(r *rules) *bool { return &r.NullNAKs })},
		{Name: "protocol.fec_group", Label: "FEC group", Unit: units.Packets,
			Help:  "the packets of a transmission group, a power of two",
			value: rule(somePackets(0).or(0, "none"), func(r *rules) *int { return &r.FECGroup })},
		{Name: "protocol.fec_proactive", Label: "parity packets for each group",
			Help:  "parity packets sent unasked after each group",
			value: rule(somePackets(0).or(0, "none"), func(r *rules) *int { return &r.FECProactive })},
		{Name: "protocol.fec_on_demand", Label: "parity on demand", On: "parity on demand", Off: "no parity on demand",
			Help:  "receivers ask for parity in place of single packets",
			value: rule(aSwitch(), func(r *rules) *bool { return &r.FECOnDemand })},
	}
}

// hasIdleGroup is false if the parity is turned off in so many words, as a sweep does for its baseline.
func (c *Config) hasIdleGroup() bool {
	if !c.has("protocol.fec_group") || c.has("protocol.fec_proactive") || c.has("protocol.fec_on_demand") {
		return false
	}
	return c.isSwept("protocol.fec_group") || c.Point(0).Scenario.Settings.FECGroup > 0
}

// hasIdleRepairScope looks at each point, as either scope may be swept, or come of a swept profile.
func (c *Config) hasIdleRepairScope() bool {
	for i := 0; c.has("protocol.repair_scope") && i < c.Points(); i++ {
		if r := c.Point(i).Scenario.Settings; r.NCFToSubgroup && !r.RepairToSubgroup {
			return true
		}
	}
	return false
}

func senderKeys() []Key {
	headers := word[pgm.Headers]("ns2", pgm.IPHeaders, pgm.UDPHeaders, pgm.ZeroMQHeaders)
	rateLimit := aRate().or(pgm.TrafficRate, "traffic").orUnlimited(0, "none", "unlimited")
	repairLimit := aRate().orUnlimited(0, "none", "unlimited")
	sendQueue := whole(0, anyCount, "message", "messages").orUnlimited(0, "unlimited", "none")
	bucket := aCapacity().or(pgm.Capacity{Packets: pgm.Automatic}, "openpgm")
	return []Key{
		{Name: "protocol.headers", Help: "which decide the sizes of packets",
			value: rule(headers, func(r *rules) *pgm.Headers { return &r.Headers })},
		{Name: "protocol.packing", Help: "messages that wait at the sender share full packets",
			value: rule(aSwitch(), func(r *rules) *bool { return &r.Packing })},
		{Name: "protocol.mtu", Otherwise: "1500", Unit: units.Bytes, Help: "of an IP packet",
			value: rule(someBytes(), func(r *rules) *int { return &r.MTUBytes })},
		{Name: "protocol.send_queue", Label: "send queue", Otherwise: "unlimited",
			Help:  "the messages that may wait for the sender, as under ZMQ_SNDHWM. More are dropped",
			value: rule(sendQueue, func(r *rules) *int { return &r.SendQueue })},
		{Name: "protocol.rate_limit", Label: "rate limit",
			Help:  "the sender's token bucket; traffic is one that the traffic just passes",
			value: rule(rateLimit, func(r *rules) *float64 { return &r.RateLimitBps })},
		{Name: "protocol.repair_rate_limit", Help: "another for repairs alone",
			value: rule(repairLimit, func(r *rules) *float64 { return &r.RepairLimitBps })},
		{Name: "protocol.bucket", Unit: units.Packets,
			Help:  "its depth. A time is at the rate limit, and openpgm is that library's rule",
			value: rule(bucket, func(r *rules) *pgm.Capacity { return &r.Bucket })},
		{Name: "protocol.repairs_in_limit", Help: "repairs take tokens of the rate limit too",
			value: rule(aSwitch(), func(r *rules) *bool { return &r.RepairsInLimit })},
		{Name: "protocol.limits_count_headers", Help: "the limits count headers, and not only payload",
			value: rule(aSwitch(), func(r *rules) *bool { return &r.LimitsCountHeaders })},
	}
}

func spmKeys() []Key {
	heartbeats := written("a list of times", many(duration)).or(nil, "none")
	return []Key{
		{Name: "protocol.opening_spms", Help: "sent before any data",
			value: rule(whole(0, anyCount), func(r *rules) *int { return &r.OpeningSPMs })},
		{Name: "protocol.first_spm", Help: "when the first ambient SPM leaves",
			value: rule(aTime(), func(r *rules) *sim.Time { return &r.FirstSPM })},
		{Name: "protocol.spm_interval", Help: "between ambient SPMs",
			value: rule(aTime().orUnlimited(0, "none"), func(r *rules) *sim.Time { return &r.SPMInterval })},
		{Name: "protocol.heartbeats", Label: "heartbeat SPMs", Help: "the intervals between SPMs once data pauses",
			value: rule(heartbeats, func(r *rules) *[]sim.Time { return &r.Heartbeats })},
		{Name: "protocol.idle_heartbeats", Help: "they count from each packet, and not from when the next is due",
			value: rule(aSwitch(), func(r *rules) *bool { return &r.IdleHeartbeats })},
		{Name: "protocol.first_heartbeat_twice", Help: "after data, their first interval is used twice",
			value: rule(aSwitch(), func(r *rules) *bool { return &r.FirstHeartbeatTwice })},
		{Name: "protocol.heartbeats_after_repair", Help: "a repair starts them again, as data does",
			value: rule(aSwitch(), func(r *rules) *bool { return &r.HeartbeatsAfterRepair })},
	}
}

func routerKeys() []Key {
	return []Key{
		{Name: "protocol.router_nak_repeat", Help: "between a router's repeats of a NAK that has no NCF yet",
			value: rule(aTime(), func(r *rules) *sim.Time { return &r.RouterNAKRepeat })},
		{Name: "protocol.router_ncf_wait", Help: "how long it goes on repeating",
			value: rule(aTime(), func(r *rules) *sim.Time { return &r.RouterNCFWait })},
		{Name: "protocol.router_elimination",
			Help:  "for how long after the NCF no NAK for that packet goes up",
			value: rule(aTime(), func(r *rules) *sim.Time { return &r.RouterElimination })},
		{Name: "protocol.router_data_wait", Help: "for how long after the NCF it keeps its state for the repair",
			value: rule(aTime(), func(r *rules) *sim.Time { return &r.RouterDataWait })},
		{Name: "protocol.router_ncfs_on_link",
			Help:  "it confirms only down the link that asked, whatever protocol.ncf_scope says",
			value: rule(aSwitch(), func(r *rules) *bool { return &r.RouterNCFsOnLink })},
	}
}
