package config

import (
	"math"
	"slices"

	"pgmsim/pgm"
	"pgmsim/sim"
)

type rules = pgm.Settings

// protocolKey overrides one setting of the profile.
func protocolKey[T any](name string, read parser[T], field func(*rules) *T) key {
	return newKey("protocol."+name, "", read, func(s *Settings) *T { return field(&s.Scenario.Settings) })
}

// protocolMenu is protocolKey for a value from a menu.
func protocolMenu[T any](name string, m menu[T], field func(*rules) *T) key {
	return protocolKey(name, m.read, field).offering(m.words)
}

// protocolKeys start with the profile, so that the others are laid over it.
func protocolKeys() []key {
	profile := meaning(choice(pgm.Profiles()...), func(name string) rules {
		r, _ := pgm.Profile(name) // choice has checked the name
		return r
	})
	first := []key{
		menuKey("protocol.profile", "local", profile, func(s *Settings) *rules { return &s.Scenario.Settings }),
		protocolMenu("server_role", either("repair", "router"), func(r *rules) *bool { return &r.Routers }),
	}
	return slices.Concat(first, receiverKeys(), repairKeys(), parityKeys(), senderKeys(), spmKeys(), routerKeys())
}

func receiverKeys() []key {
	retries := or(count(0, math.MaxInt32), pgm.Unlimited, "unlimited")
	window := or(capacityOrNone, pgm.Capacity{Packets: pgm.Automatic}, "same")
	setBackoff := func(s *Settings, w pgm.Wait) {
		s.Scenario.Settings.NAKBackoff = w.Fixed
		s.Scenario.Settings.BackoffRoundTrips = w.RoundTrips
	}
	setRange := func(s *Settings, r timeRange) {
		s.Scenario.Settings.LeastBackoff = r.least
		s.Scenario.Settings.MostBackoff = r.most
	}
	history := or(count(0, math.MaxInt32, "packet", "packets"), 0, "none")
	return []key{
		settingKey("protocol.nak_backoff", backoff, setBackoff),
		settingKey("protocol.adaptive_backoff", or(backoffRange, timeRange{}, "none", "false"), setRange),
		protocolKey("join_history", history, func(r *rules) *int { return &r.JoinHistory }),
		protocolKey("ncf_wait", wait, func(r *rules) *pgm.Wait { return &r.NCFWait }),
		protocolKey("data_wait", wait, func(r *rules) *pgm.Wait { return &r.DataWait }),
		protocolKey("wait_growth", or(factor, 0, "none"), func(r *rules) *float64 { return &r.WaitGrowth }),
		protocolKey("ncf_retries", retries, func(r *rules) *int { return &r.NCFRetries }),
		protocolKey("data_retries", retries, func(r *rules) *int { return &r.DataRetries }),
		protocolMenu("retries_count_first", trueOrFalse(), func(r *rules) *bool { return &r.RetriesCountFirst }),
		protocolMenu("spms_reveal_loss", trueOrFalse(), func(r *rules) *bool { return &r.SPMsRevealLoss }),
		protocolMenu("repairs_reveal_loss", trueOrFalse(), func(r *rules) *bool { return &r.RepairsRevealLoss }),
		protocolMenu("ncfs_reveal_loss", trueOrFalse(), func(r *rules) *bool { return &r.NCFsRevealLoss }),
		protocolKey("nak_list", or(count(1, math.MaxInt32), 0, "none"),
			func(r *rules) *int { return &r.NAKListLength }),
		protocolMenu("repeat_nak_lists", trueOrFalse(), func(r *rules) *bool { return &r.RepeatNAKLists }),
		protocolMenu("backoffs_in_turn", trueOrFalse(), func(r *rules) *bool { return &r.BackoffsInTurn }),
		protocolMenu("naks_need_spm", trueOrFalse(), func(r *rules) *bool { return &r.NAKsNeedSPM }),
		protocolKey("spm_request", or(duration, 0, "none"), func(r *rules) *sim.Time { return &r.SPMRequestWait }),
		protocolKey("receive_window", window, func(r *rules) *pgm.Capacity { return &r.ReceiveWindow }),
		protocolMenu("evict_data", trueOrFalse(), func(r *rules) *bool { return &r.EvictData }),
	}
}

func repairKeys() []key {
	scope := either("link", "subgroup")
	pace := word[pgm.Pace]("at_once", pgm.OnePerEvent, pgm.ZeroMQPace)
	return []key{
		protocolKey("repair_hold", duration, func(r *rules) *sim.Time { return &r.RepairHold }),
		protocolMenu("repair_pace", pace, func(r *rules) *pgm.Pace { return &r.RepairPace }),
		protocolMenu("repair_scope", scope, func(r *rules) *bool { return &r.RepairToSubgroup }),
		protocolMenu("ncf_scope", scope, func(r *rules) *bool { return &r.NCFToSubgroup }),
		protocolKey("window", capacityOrNone, func(r *rules) *pgm.Capacity { return &r.Window }),
		protocolMenu("window_by_mtu", trueOrFalse(), func(r *rules) *bool { return &r.WindowByMTU }),
		protocolKey("store", capacityOrNone, func(r *rules) *pgm.Capacity { return &r.Store }),
		protocolMenu("null_naks", trueOrFalse(), func(r *rules) *bool { return &r.NullNAKs }),
	}
}

func parityKeys() []key {
	packets := or(count(0, math.MaxInt32, "packet", "packets"), 0, "none")
	return []key{
		protocolKey("fec_group", packets, func(r *rules) *int { return &r.FECGroup }),
		protocolKey("fec_proactive", packets, func(r *rules) *int { return &r.FECProactive }),
		protocolMenu("fec_on_demand", trueOrFalse(), func(r *rules) *bool { return &r.FECOnDemand }),
	}
}

// hasIdleGroup is false if the parity is turned off in so many words, as a sweep does for its baseline.
func (c *Config) hasIdleGroup() bool {
	if !c.has("protocol.fec_group") || c.has("protocol.fec_proactive") || c.has("protocol.fec_on_demand") {
		return false
	}
	return c.isSwept("protocol.fec_group") || c.Point(0).Scenario.Settings.FECGroup > 0
}

func senderKeys() []key {
	headers := word[pgm.Headers]("ns2", pgm.IPHeaders, pgm.UDPHeaders, pgm.ZeroMQHeaders)
	rateLimit := or(or(rate, pgm.TrafficRate, "traffic"), 0, "none", "unlimited")
	repairLimit := or(rate, 0, "none", "unlimited")
	bucket := or(capacity, pgm.Capacity{Packets: pgm.Automatic}, "openpgm")
	return []key{
		protocolMenu("headers", headers, func(r *rules) *pgm.Headers { return &r.Headers }),
		protocolMenu("packing", trueOrFalse(), func(r *rules) *bool { return &r.Packing }),
		protocolKey("mtu", packetSize, func(r *rules) *int { return &r.MTUBytes }),
		protocolKey("rate_limit", rateLimit, func(r *rules) *float64 { return &r.RateLimitBps }),
		protocolKey("repair_rate_limit", repairLimit, func(r *rules) *float64 { return &r.RepairLimitBps }),
		protocolKey("bucket", bucket, func(r *rules) *pgm.Capacity { return &r.Bucket }),
		protocolMenu("repairs_in_limit", trueOrFalse(), func(r *rules) *bool { return &r.RepairsInLimit }),
		protocolMenu("limits_count_headers", trueOrFalse(), func(r *rules) *bool { return &r.LimitsCountHeaders }),
	}
}

func spmKeys() []key {
	heartbeats := or(many(duration), nil, "none")
	return []key{
		protocolKey("opening_spms", count(0, math.MaxInt32), func(r *rules) *int { return &r.OpeningSPMs }),
		protocolKey("first_spm", duration, func(r *rules) *sim.Time { return &r.FirstSPM }),
		protocolKey("spm_interval", or(duration, 0, "none"), func(r *rules) *sim.Time { return &r.SPMInterval }),
		protocolKey("heartbeats", heartbeats, func(r *rules) *[]sim.Time { return &r.Heartbeats }),
		protocolMenu("idle_heartbeats", trueOrFalse(), func(r *rules) *bool { return &r.IdleHeartbeats }),
		protocolMenu("first_heartbeat_twice", trueOrFalse(), func(r *rules) *bool { return &r.FirstHeartbeatTwice }),
		protocolMenu("heartbeats_after_repair", trueOrFalse(),
			func(r *rules) *bool { return &r.HeartbeatsAfterRepair }),
	}
}

func routerKeys() []key {
	return []key{
		protocolKey("router_nak_repeat", duration, func(r *rules) *sim.Time { return &r.RouterNAKRepeat }),
		protocolKey("router_ncf_wait", duration, func(r *rules) *sim.Time { return &r.RouterNCFWait }),
		protocolKey("router_elimination", duration, func(r *rules) *sim.Time { return &r.RouterElimination }),
		protocolKey("router_data_wait", duration, func(r *rules) *sim.Time { return &r.RouterDataWait }),
		protocolMenu("router_ncfs_on_link", trueOrFalse(), func(r *rules) *bool { return &r.RouterNCFsOnLink }),
	}
}
