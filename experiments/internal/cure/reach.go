package cure

import (
	"strings"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/config"
	"pgmsim/internal/library"
)

// This file says what a user can change, and what each change concerns.

// socketOptions are, by profile and key, all that a library lets its user set of the protocol.
var socketOptions = map[string]map[string]string{
	library.ZeroMQ: {
		"protocol.rate_limit":     "ZMQ_RATE",
		"protocol.window":         "ZMQ_RECOVERY_IVL",
		"protocol.receive_window": "ZMQ_RECOVERY_IVL of the subscribers",
		"protocol.send_queue":     "ZMQ_SNDHWM",
	},
	library.OpenPGM: {
		"protocol.rate_limit":        "PGM_TXW_MAX_RTE",
		"protocol.repair_rate_limit": "PGM_RDATA_MAX_RTE",
		"protocol.window":            "PGM_TXW_SQNS",
		"protocol.receive_window":    "PGM_RXW_SQNS",
		"protocol.nak_backoff":       "PGM_NAK_BO_IVL",
		"protocol.ncf_wait":          "PGM_NAK_RPT_IVL",
		"protocol.data_wait":         "PGM_NAK_RDATA_IVL",
		"protocol.ncf_retries":       "PGM_NAK_NCF_RETRIES",
		"protocol.data_retries":      "PGM_NAK_DATA_RETRIES",
		"protocol.heartbeats":        "PGM_HEARTBEAT_SPM",
		"protocol.spm_interval":      "PGM_AMBIENT_SPM",
		"protocol.first_spm":         "PGM_AMBIENT_SPM",
		"protocol.spm_request":       "PGM_SPMR_EXPIRY",
	},
}

// concernOf is empty for a key that a user of the profile cannot change.
func concernOf(profile, key string) string {
	section, _, _ := strings.Cut(key, ".")
	options, isLibrary := socketOptions[profile]
	isOfServers := key == "protocol.store" || strings.HasPrefix(key, "protocol.router_")
	switch {
	case key == "traffic.drain" || key == "memory_limit":
		return "the limits of the simulation"
	case key == "traffic.window":
		return "the window scheme"
	case section == "traffic":
		return "the traffic"
	case section == "hosts":
		return "the hosts"
	case section != "protocol":
		return "the network"
	case options[key] != "":
		return "the socket option " + options[key]
	case isOfServers && profile != library.ZeroMQ: // whose users have none to set up
		return "the servers"
	case isLibrary:
		return ""
	}
	return "the protocol"
}

// parameter is empty for a key that the config lacks.
func (t *Trial) parameter(key string) string {
	found, _ := lists.Find(t.Point.Parameters, func(p config.Parameter) bool { return p.Key == key })
	return found.Value
}

func (t *Trial) profile() string { return t.parameter("protocol.profile") }
