package manifest

const skipCopyScanDescription = "What triggers write here, such as a counter, is never a copy of personal data. Saves a scan of the table in each transaction."

// keyDescriptions are what an editor shows for each key, by the type that has it.
var keyDescriptions = map[string]map[string]string{
	"Manifest": {
		"version":           "The format of this file.",
		"organisation":      "How mail to a subject is signed.",
		"subject":           "The table with a row for each person.",
		"time_zone":         "The zone of `timestamp without time zone` columns, such as Asia/Kolkata. The default is UTC.",
		"guards":            "Limits that the control plane cannot lift.",
		"inactivity":        "Erases people who have not been seen for a period, after a warning.",
		"retention_rules":   "What a law makes the company keep.",
		"tables":            "The tables of the plan.",
		"satellite_targets": "Rows that no link leads to, found by one of the subject's identifiers.",
		"ignored":           "Tables, materialized views and schemas that an erasure leaves alone.",
		"schema":            "The fingerprint that `vilop introspect` wrote. The worker stops when the database differs.",
		"approval":          "The stamp that `vilop approve` wrote.",
	},
	"Guess": {
		"confidence": "How sure the draft was, from 0 to 1. It has no effect.",
		"review":     "An open question. Delete it once it is answered; until then the manifest cannot be approved.",
		"accepted":   "A question that `vilop approve --accept-suggestions` closed.",
	},
	"Organisation": {"name": "The company's name.", "contact": "Whom a subject can write to."},
	"Subject": {
		"table":       "The table, as schema.table.",
		"key":         "The columns that hold the subject id. With several, the id is a JSON array of their values.",
		"identifiers": "The columns that name her outside her own rows.",
	},
	"Identifier": {
		"table":  "The subject's table by default. Another, such as a profile, must be owned by it.",
		"column": "The column.",
		"kind":   "How values are compared. email and text ignore letter case and padding; phone ignores separators and Indian prefixes.",
	},
	"Guards": {
		"eligible_when": "An SQL condition that the subject's row must meet to be erased.",
		"max_per_hour":  "The most erasures in an hour.",
	},
	"Inactivity": {
		"after":       "How long she may be inactive, such as 3y.",
		"last_active": "An SQL expression on the subject's row. While it is NULL she is never taken as inactive.",
		"warning":     "The least time between the mail and the erasure. The default is 48h.",
	},
	"Table": {
		"table":          "The table, as schema.table.",
		"action":         "What becomes of her rows that nothing keeps: delete by default, or mask where triggers or rules do not let rows go.",
		"date_column":    "The column that dates a row for the retention rules.",
		"links":          "The table's references. Of a row's owned links that are set, one to the subject's table decides whose it is, and otherwise the first.",
		"masks":          "What a row of hers loses if it stays, by column.",
		"skip_copy_scan": skipCopyScanDescription,
	},
	"Link": {
		"kind":               "owned: the row is hers if its parent is. mention: the row is not hers for pointing at her. shared: the parent of her row is hers too, unless someone else uses it.",
		"columns":            "The columns that hold the parent's key. No foreign key is needed.",
		"references":         "The parent table.",
		"referenced_columns": "The parent's columns. The default is its primary key.",
		"path":               "Where the key is inside a JSON column, such as $.user.id.",
		"where":              "Limits a polymorphic link to the rows in which each named column has one of its values.",
		"on_erase":           "For a mention: nullify, reassign, or keep the link and so a masked row of hers. The default is nullify where the columns allow it.",
		"reassign_to":        "For `on_erase: reassign`: a value for each of the columns.",
		"masks":              "For a mention: the columns that describe the person in this role.",
	},
	"Mask": {
		"mask":     "null; redact, a constant; random; hmac, a blind index while she has a parcel; fixed, the given value; json, the given paths; or keep.",
		"value":    "The fixed mask's value, or the JSON that the json mask writes in place of null.",
		"paths":    "The parts of a document that the json mask replaces.",
		"category": "The kind of personal data. A credential is never copied into the vault.",
	},
	"SatelliteTarget": {
		"table":         "The table, as schema.table.",
		"lookup_column": "The column to search. An array matches if any element does.",
		"identifier":    "One of the subject's identifier columns, or a kind for all of that kind. Without it the lookup column's name decides.",
		"path":          "Where the identifier is inside a JSON column, such as $.contact.email.",
		"match":         "equals by default, or contains: anywhere in the column's text, which no index helps.",
		"kind":          "owned by default: a matched row is hers unless an owned link gives it to someone else. mention: it never is.",
		"masks":         "What a matched row that is not hers loses, beside the lookup column.",
	},
	"RetentionRule": {
		"name":           "The rule's name in receipts and certificates.",
		"preset":         "Fills in whichever of name, citation, keep and from are absent.",
		"citation":       "The law that requires the rows.",
		"if_has_data_in": "The tables whose rows are kept, with the rows that they own. \"*\" is every table of the plan.",
		"keep":           "How long: a whole number and y, mo, d, h, m or s.",
		"from":           "When the period begins.",
		"rows":           "mask by default: rows stay in place, masked, with their values in the vault. move: they are kept in the vault alone.",
		"after_shred":    "What becomes of the masked rows when the parcel is shredded. The default is keep.",
	},
	"Ignored": {
		"table":                 "A table or a materialized view. Its foreign keys still protect it.",
		"schema":                "A whole schema, which also leaves the fingerprint, but for tables with a foreign key to another schema.",
		"reason":                "Why it needs no erasing.",
		"allow_trigger_deletes": "Lets triggers that an erasure fires delete rows here, as from a cache or a search index.",
		"skip_copy_scan":        skipCopyScanDescription,
	},
	"Approval": {
		"by":                   "The reviewer.",
		"at":                   "When the manifest was approved.",
		"accepted_suggestions": "How many questions were closed without an answer.",
		"digest":               "Covers the values and comments of the file.",
		"signature":            "The reviewer's Ed25519 signature of the digest.",
	},
}
