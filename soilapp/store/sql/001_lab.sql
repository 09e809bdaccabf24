-- Times are UTC text (2026-03-24T14:05:00Z), dates are the lab's own, and measured values are decimal text.
-- Columns marked "derived" are recomputed from the facts in the same transaction, and are not audited.

-- `path` is within the data folder.
CREATE TABLE files (id INTEGER PRIMARY KEY, path TEXT NOT NULL, sha256 TEXT NOT NULL) STRICT;

CREATE TABLE settings (
  id INTEGER PRIMARY KEY CHECK (id = 1),
  name TEXT NOT NULL DEFAULT '',
  postal_address TEXT NOT NULL DEFAULT '',
  time_zone TEXT NOT NULL DEFAULT 'UTC',
  profile TEXT NOT NULL DEFAULT 'iso',
  paper TEXT NOT NULL DEFAULT 'a4',
  label_address TEXT NOT NULL DEFAULT '',
  require_https INTEGER NOT NULL DEFAULT 0,
  always_check INTEGER NOT NULL DEFAULT 0,
  stored_tares INTEGER NOT NULL DEFAULT 0,
  holding_days INTEGER NOT NULL DEFAULT 7,
  records_elsewhere INTEGER NOT NULL DEFAULT 0,
  self_approval INTEGER NOT NULL DEFAULT 0,
  retention_days INTEGER NOT NULL DEFAULT 28,
  accreditation TEXT NOT NULL DEFAULT '',
  public_address TEXT NOT NULL DEFAULT '',
  logo_id INTEGER REFERENCES files (id),
  reports_issued_to INTEGER NOT NULL DEFAULT 0,  -- numbers used by reports that a restore did not bring back
  confirm_report_number INTEGER NOT NULL DEFAULT 0,
  backup_folder TEXT NOT NULL DEFAULT '',
  demo INTEGER NOT NULL DEFAULT 0,
  version INTEGER NOT NULL DEFAULT 0
) STRICT;
INSERT INTO settings (id) VALUES (1);

CREATE TABLE users (
  id INTEGER PRIMARY KEY,
  name TEXT NOT NULL,
  login TEXT NOT NULL UNIQUE,
  role TEXT NOT NULL CHECK (role IN ('technician', 'reviewer', 'manager')),
  active INTEGER NOT NULL,
  version INTEGER NOT NULL DEFAULT 0
) STRICT;

-- Apart from `users`, so that no hash reaches the audit log.
CREATE TABLE credentials (
  user_id INTEGER PRIMARY KEY REFERENCES users (id),
  password_hash TEXT NOT NULL,
  pin_hash TEXT,
  pin_tries INTEGER NOT NULL DEFAULT 0,
  sign_in_token TEXT NOT NULL
) STRICT;

CREATE TABLE guesses (subject TEXT NOT NULL, at TEXT NOT NULL) STRICT;
CREATE INDEX guesses_by_subject ON guesses (subject, at);

CREATE TABLE projects (
  id INTEGER PRIMARY KEY,
  ref TEXT NOT NULL UNIQUE COLLATE NOCASE,
  name TEXT NOT NULL DEFAULT '',
  client TEXT NOT NULL DEFAULT '',
  client_address TEXT NOT NULL DEFAULT '',
  profile TEXT NOT NULL,
  density_profile TEXT NOT NULL DEFAULT 'density',
  depth_unit TEXT NOT NULL DEFAULT 'm',
  other_units INTEGER NOT NULL DEFAULT 0,
  whole_percent INTEGER NOT NULL DEFAULT 0,
  closed INTEGER NOT NULL DEFAULT 0,
  version INTEGER NOT NULL DEFAULT 0
) STRICT;
CREATE INDEX projects_by_state ON projects (closed);

CREATE TABLE locations (
  id INTEGER PRIMARY KEY,
  project_id INTEGER NOT NULL REFERENCES projects (id),
  name TEXT NOT NULL,
  UNIQUE (project_id, name)
) STRICT;

-- The client's own abbreviations.
CREATE TABLE sample_types (
  id INTEGER PRIMARY KEY,
  project_id INTEGER NOT NULL REFERENCES projects (id),
  code TEXT NOT NULL,
  description TEXT NOT NULL,
  UNIQUE (project_id, code)
) STRICT;

CREATE TABLE shelves (
  id INTEGER PRIMARY KEY,
  name TEXT NOT NULL UNIQUE COLLATE NOCASE
) STRICT;

CREATE TABLE samples (
  id INTEGER PRIMARY KEY,
  project_id INTEGER NOT NULL REFERENCES projects (id),
  location_id INTEGER NOT NULL REFERENCES locations (id),
  top TEXT NOT NULL DEFAULT '',  -- with the location, `ref`, `type` and `client_id`: AGS's five keys, as written
  top_unit TEXT NOT NULL DEFAULT 'm',
  ref TEXT NOT NULL DEFAULT '',
  type TEXT NOT NULL DEFAULT '',
  client_id TEXT NOT NULL DEFAULT '',
  depth_m REAL,
  description TEXT NOT NULL DEFAULT '',
  status TEXT NOT NULL CHECK (status IN ('expected', 'received', 'disposed')),
  sampled_on TEXT,
  sampled_at TEXT,
  latitude TEXT,
  longitude TEXT,
  gps_accuracy_m TEXT,
  received_on TEXT,
  disposed_on TEXT,
  packaging TEXT NOT NULL DEFAULT '',
  condition TEXT NOT NULL DEFAULT '',
  storage_faults TEXT NOT NULL DEFAULT '',
  shelf_id INTEGER REFERENCES shelves (id),
  version INTEGER NOT NULL DEFAULT 0
) STRICT;
CREATE INDEX samples_by_project ON samples (project_id);
CREATE INDEX samples_by_location ON samples (location_id, depth_m);
CREATE INDEX samples_by_status ON samples (status);
CREATE INDEX samples_by_project_status ON samples (project_id, status);
CREATE INDEX samples_by_shelf ON samples (shelf_id) WHERE shelf_id IS NOT NULL;

-- A test that someone has asked for.
CREATE TABLE requests (
  id INTEGER PRIMARY KEY,
  sample_id INTEGER NOT NULL REFERENCES samples (id),
  method TEXT NOT NULL,
  due_on TEXT,
  note TEXT NOT NULL DEFAULT '',
  state TEXT NOT NULL CHECK (state IN ('open', 'started', 'cancelled')),
  urgency TEXT  -- derived: the day to start by, while the request is open and its sample is here
) STRICT;
CREATE INDEX requests_by_sample ON requests (sample_id);
CREATE INDEX requests_waiting ON requests (urgency) WHERE urgency IS NOT NULL;

CREATE TABLE containers (
  id INTEGER PRIMARY KEY,
  number TEXT NOT NULL UNIQUE COLLATE NOCASE,
  lidded INTEGER NOT NULL,
  dirty INTEGER NOT NULL DEFAULT 0,
  retired INTEGER NOT NULL DEFAULT 0,
  tare_g TEXT,
  tared_at TEXT,
  tared_by INTEGER REFERENCES users (id),
  tare_balance_id INTEGER REFERENCES equipment (id),
  version INTEGER NOT NULL DEFAULT 0
) STRICT;
CREATE INDEX containers_by_weighing ON containers (tared_at);

CREATE TABLE equipment (
  id INTEGER PRIMARY KEY,
  kind TEXT NOT NULL,
  name TEXT NOT NULL COLLATE NOCASE,
  serial TEXT NOT NULL DEFAULT '',
  readability TEXT,
  accuracy TEXT,
  range_min TEXT,
  range_max TEXT,
  temperature_c TEXT,
  forced_draught INTEGER NOT NULL DEFAULT 0,
  first_used_on TEXT NOT NULL,
  test_item_g TEXT,
  port_speed INTEGER,
  port_frame TEXT NOT NULL DEFAULT '',
  port_request TEXT NOT NULL DEFAULT '',
  retired INTEGER NOT NULL DEFAULT 0,
  version INTEGER NOT NULL DEFAULT 0,
  UNIQUE (kind, name)
) STRICT;

-- Calibrations, checks and repairs.
CREATE TABLE equipment_events (
  id INTEGER PRIMARY KEY,
  equipment_id INTEGER NOT NULL REFERENCES equipment (id),
  kind TEXT NOT NULL,
  passed INTEGER NOT NULL,
  happened_at TEXT NOT NULL,
  figures TEXT NOT NULL,
  outside INTEGER NOT NULL,
  done_by TEXT NOT NULL,
  reference_id INTEGER REFERENCES equipment (id),
  certificate_id INTEGER REFERENCES files (id),
  note TEXT NOT NULL,
  user_id INTEGER REFERENCES users (id),
  withdrawn INTEGER NOT NULL
) STRICT;
CREATE INDEX daily_checks ON equipment_events (equipment_id, happened_at) WHERE kind = 'daily';
CREATE INDEX other_events ON equipment_events (equipment_id) WHERE kind != 'daily';

CREATE TABLE storage_temperatures (
  id INTEGER PRIMARY KEY,
  shelf_id INTEGER NOT NULL REFERENCES shelves (id),
  value_c TEXT NOT NULL,
  happened_at TEXT NOT NULL,
  user_id INTEGER REFERENCES users (id)
) STRICT;
CREATE INDEX storage_temperatures_by_shelf ON storage_temperatures (shelf_id);

-- A profile and the lab's options, as they were when a determination began.
CREATE TABLE rules (
  id INTEGER PRIMARY KEY,
  hash TEXT NOT NULL UNIQUE,
  profile_id TEXT NOT NULL,
  profile TEXT NOT NULL,
  options TEXT NOT NULL
) STRICT;

CREATE TABLE specimens (
  id INTEGER PRIMARY KEY,
  sample_id INTEGER NOT NULL REFERENCES samples (id),
  number INTEGER NOT NULL,
  kind TEXT NOT NULL DEFAULT '',
  selection TEXT NOT NULL DEFAULT '',
  position TEXT NOT NULL DEFAULT '',
  description TEXT NOT NULL DEFAULT '',
  soil TEXT NOT NULL DEFAULT 'unknown',
  max_particle_mm TEXT,
  layering TEXT NOT NULL DEFAULT 'none',
  layer TEXT NOT NULL DEFAULT '',
  left_out TEXT NOT NULL DEFAULT '',
  gypsum INTEGER NOT NULL DEFAULT 0,
  organic INTEGER NOT NULL DEFAULT 0,
  contaminated INTEGER NOT NULL DEFAULT 0,
  salts INTEGER NOT NULL DEFAULT 0,
  hygroscopic INTEGER NOT NULL DEFAULT 0,
  whole_percent INTEGER NOT NULL DEFAULT 0,
  other_test TEXT NOT NULL DEFAULT '',
  other_test_g TEXT,
  other_test_step TEXT,
  salinity TEXT,
  fluid_density TEXT,
  salinity_measured INTEGER NOT NULL DEFAULT 0,
  UNIQUE (sample_id, number)
) STRICT;

CREATE TABLE photos (
  id INTEGER PRIMARY KEY,
  sample_id INTEGER NOT NULL REFERENCES samples (id),
  specimen_id INTEGER REFERENCES specimens (id),
  file_id INTEGER NOT NULL REFERENCES files (id),
  thumbnail_id INTEGER NOT NULL REFERENCES files (id),
  caption TEXT NOT NULL,
  added_at TEXT NOT NULL,
  user_id INTEGER REFERENCES users (id),
  withdrawn INTEGER NOT NULL
) STRICT;
CREATE INDEX photos_by_sample ON photos (sample_id);
CREATE INDEX photos_by_specimen ON photos (specimen_id);

CREATE TABLE determinations (
  id INTEGER PRIMARY KEY,
  specimen_id INTEGER NOT NULL REFERENCES specimens (id),
  sample_id INTEGER NOT NULL REFERENCES samples (id),
  project_id INTEGER NOT NULL REFERENCES projects (id),
  method TEXT NOT NULL,
  rules_id INTEGER NOT NULL REFERENCES rules (id),
  container_id INTEGER REFERENCES containers (id),
  lidded INTEGER,
  started_at TEXT,
  state TEXT NOT NULL CHECK (state IN ('open', 'finished', 'abandoned')),
  remark TEXT NOT NULL DEFAULT '',
  finished_at TEXT,
  returned TEXT NOT NULL DEFAULT '',  -- the reviewer's comment, until it is answered
  approval_id INTEGER REFERENCES approvals (id),
  version INTEGER NOT NULL DEFAULT 0,
  status TEXT NOT NULL DEFAULT '',  -- derived, like all below: the next step, or how it ended
  status_at TEXT,
  ready_at TEXT,
  weigh_by TEXT,
  result TEXT,
  dry_density TEXT,
  deviates INTEGER NOT NULL DEFAULT 0,
  advised INTEGER NOT NULL DEFAULT 0
) STRICT;
CREATE INDEX determinations_by_specimen ON determinations (specimen_id);
CREATE INDEX determinations_by_sample ON determinations (sample_id);
CREATE INDEX determinations_by_project ON determinations (project_id, status);
CREATE INDEX determinations_newest ON determinations (project_id);
CREATE INDEX determinations_by_status ON determinations (status, status_at);
CREATE INDEX determinations_by_container ON determinations (container_id) WHERE container_id IS NOT NULL;
CREATE INDEX determinations_by_finish ON determinations (finished_at) WHERE finished_at IS NOT NULL;
CREATE UNIQUE INDEX one_specimen_in_a_tin ON determinations (container_id) WHERE state = 'open';

-- How a density determination is made. It has that determination's id.
CREATE TABLE densities (
  id INTEGER PRIMARY KEY REFERENCES determinations (id),
  route TEXT NOT NULL,
  preparation TEXT NOT NULL,
  filler INTEGER NOT NULL,
  wax INTEGER NOT NULL,
  fluid TEXT NOT NULL,
  particle_density TEXT,
  particle_measured INTEGER NOT NULL DEFAULT 0,
  water_id INTEGER REFERENCES determinations (id)
) STRICT;
CREATE INDEX densities_by_water ON densities (water_id);

CREATE TABLE rapid_values (
  id INTEGER PRIMARY KEY,
  sample_id INTEGER NOT NULL REFERENCES samples (id),
  method TEXT NOT NULL,
  value TEXT NOT NULL,
  withdrawn INTEGER NOT NULL
) STRICT;
CREATE INDEX rapid_values_by_sample ON rapid_values (sample_id);

CREATE TABLE readings (
  id INTEGER PRIMARY KEY,
  determination_id INTEGER NOT NULL REFERENCES determinations (id),
  kind TEXT NOT NULL,
  idx INTEGER NOT NULL,
  raw TEXT NOT NULL,
  value TEXT,
  detail TEXT NOT NULL,
  source TEXT NOT NULL,
  equipment_id INTEGER REFERENCES equipment (id),
  user_id INTEGER REFERENCES users (id),
  device TEXT NOT NULL,
  happened_at TEXT,
  entered_at TEXT NOT NULL,
  supersedes INTEGER UNIQUE REFERENCES readings (id),
  reason TEXT NOT NULL,
  withdrawn INTEGER NOT NULL
) STRICT;
CREATE INDEX readings_by_determination ON readings (determination_id);
CREATE INDEX readings_by_equipment ON readings (equipment_id, happened_at) WHERE equipment_id IS NOT NULL;
CREATE TRIGGER readings_are_never_changed BEFORE UPDATE ON readings
BEGIN SELECT RAISE(ABORT, 'A reading is never changed: a correction supersedes it.'); END;
CREATE TRIGGER readings_are_never_removed BEFORE DELETE ON readings
BEGIN SELECT RAISE(ABORT, 'A reading is never removed.'); END;

-- Derived from the oven readings, to find a specimen's neighbours. A stay that has not ended has `left_at` '~'.
CREATE TABLE stays (
  determination_id INTEGER NOT NULL REFERENCES determinations (id),
  idx INTEGER NOT NULL,
  oven_id INTEGER NOT NULL REFERENCES equipment (id),
  entered_at TEXT NOT NULL,
  left_at TEXT NOT NULL,
  PRIMARY KEY (determination_id, idx)
) STRICT, WITHOUT ROWID;
CREATE INDEX stays_by_entry ON stays (oven_id, entered_at);
CREATE INDEX stays_by_exit ON stays (oven_id, left_at);

-- The result as it was approved. It stays when the approval is withdrawn, since a report may hold it.
CREATE TABLE approvals (
  id INTEGER PRIMARY KEY,
  determination_id INTEGER NOT NULL REFERENCES determinations (id),
  user_id INTEGER NOT NULL REFERENCES users (id),
  approved_at TEXT NOT NULL,
  own_readings INTEGER NOT NULL,
  sha256 TEXT NOT NULL,
  statement TEXT NOT NULL DEFAULT ''
) STRICT;
CREATE INDEX approvals_by_determination ON approvals (determination_id);

CREATE TABLE reports (
  id INTEGER PRIMARY KEY,
  number INTEGER NOT NULL UNIQUE,
  project_id INTEGER NOT NULL REFERENCES projects (id),
  user_id INTEGER NOT NULL REFERENCES users (id),
  issued_at TEXT NOT NULL,
  token TEXT NOT NULL UNIQUE,
  file_id INTEGER NOT NULL REFERENCES files (id),
  heading TEXT NOT NULL,
  replaces INTEGER UNIQUE REFERENCES reports (id),
  reason TEXT NOT NULL,
  changes TEXT NOT NULL,
  audit_entry INTEGER NOT NULL,
  audit_hash TEXT NOT NULL,
  outdated INTEGER NOT NULL DEFAULT 0  -- derived: it is current, and one of its results has been corrected
) STRICT;
CREATE INDEX reports_by_project ON reports (project_id);
CREATE INDEX reports_outdated ON reports (id) WHERE outdated;

CREATE TABLE reported (
  id INTEGER PRIMARY KEY,
  report_id INTEGER NOT NULL REFERENCES reports (id),
  approval_id INTEGER NOT NULL REFERENCES approvals (id),
  UNIQUE (approval_id, report_id)
) STRICT;
CREATE INDEX reported_by_report ON reported (report_id);

-- Our own codes, and other people's barcodes (`alias`). A blank label has no `thing_id` yet.
CREATE TABLE codes (
  id INTEGER PRIMARY KEY,
  code TEXT NOT NULL UNIQUE,
  kind TEXT NOT NULL CHECK (kind IN ('sample', 'container', 'shelf', 'equipment')),
  thing_id INTEGER,
  alias INTEGER NOT NULL
) STRICT;
CREATE INDEX codes_by_thing ON codes (kind, thing_id);

-- Derived. The row id holds the kind of thing and its id.
CREATE VIRTUAL TABLE search USING fts5 (words, tokenize = 'unicode61 remove_diacritics 2', prefix = '1 2 3 4');

CREATE TABLE actions (
  key TEXT PRIMARY KEY,
  digest TEXT NOT NULL,
  outcome TEXT NOT NULL
) STRICT, WITHOUT ROWID;

CREATE TABLE audit (
  id INTEGER PRIMARY KEY,
  entry TEXT NOT NULL,
  hash TEXT NOT NULL,
  at TEXT GENERATED ALWAYS AS (json_extract(entry, '$.at')) VIRTUAL,
  user_id INTEGER GENERATED ALWAYS AS (json_extract(entry, '$.user_id')) VIRTUAL,
  subject TEXT GENERATED ALWAYS AS (json_extract(entry, '$.subject')) VIRTUAL
) STRICT;
CREATE INDEX audit_by_subject ON audit (subject);
CREATE INDEX audit_by_user ON audit (user_id);
CREATE TRIGGER audit_is_never_changed BEFORE UPDATE ON audit
BEGIN SELECT RAISE(ABORT, 'The audit log is never changed.'); END;
CREATE TRIGGER audit_is_never_removed BEFORE DELETE ON audit
BEGIN SELECT RAISE(ABORT, 'The audit log is never shortened.'); END;
