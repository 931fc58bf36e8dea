package retention

// Preset is a retention period that a law sets.
type Preset struct {
	Name     string
	Citation string
	Keep     Period
	From     Clock
}

// Presets are the rules that a manifest can name. Whether one applies to a company is for its counsel to say.
var Presets = []Preset{
	{"companies_act", "Companies Act 2013, s.128(5)", Period{8, "y"}, FromFinancialYearEnd},
	{"cgst", "CGST Act 2017, s.36", Period{72, "mo"}, FromGSTReturnDue},
	{"pmla_transactions", "PMLA 2002, s.12(3)", Period{5, "y"}, FromRecord},
	// The erasure closes the account, and so is the later of the two events that the Act counts from.
	{"pmla_identity", "PMLA 2002, s.12(4)", Period{5, "y"}, FromErasure},
	{"cert_in", "CERT-In Directions of 28 April 2022", Period{180, "d"}, FromRecord},
	{"dpdp_rule_8_3", "DPDP Rules 2025, Rule 8(3)", Period{1, "y"}, FromRecord},
}
