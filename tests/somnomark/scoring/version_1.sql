-- A scoring file as format version 1 wrote it. Frozen: every later release must open this, whole.
PRAGMA application_id = 1399811438;
PRAGMA user_version = 1;
CREATE TABLE meta (key TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE epochs (
    number INTEGER PRIMARY KEY, stage TEXT NOT NULL, status TEXT NOT NULL, source TEXT NOT NULL,
    confidence REAL, probabilities TEXT NOT NULL, reasons TEXT NOT NULL
);
CREATE TABLE marks (
    id TEXT PRIMARY KEY, kind TEXT NOT NULL, onset REAL NOT NULL, duration REAL NOT NULL,
    channels TEXT NOT NULL, status TEXT NOT NULL, source TEXT NOT NULL, confidence REAL,
    measures TEXT NOT NULL, note TEXT NOT NULL
);
CREATE TABLE tracks (
    name TEXT PRIMARY KEY, onset REAL NOT NULL, step REAL NOT NULL, shape TEXT NOT NULL, data BLOB NOT NULL
);
CREATE TABLE log (
    number INTEGER PRIMARY KEY, time TEXT NOT NULL, scorer TEXT NOT NULL, label TEXT NOT NULL,
    at REAL, decisions TEXT
);
INSERT INTO meta VALUES
    ('recording', '{"fingerprint":"0123456789abcdef0123456789abcdef","duration":600.0,"start":"2000-01-01T23:00:00"}'),
    ('settings', '{"grid":{"length":20.0,"offset":5.0},"scheme":"rk","roles":{"3":"eog"},"thresholds":{"Spindle":0.4},"runs":{"Spindle":{"method":"gabor","version":"1.0.0","parameters":{"threshold":7.5}}},"searched":["Hypopnea"],"signed_off":{"scorer":"A","time":"2026-01-02T09:00:00+01:00"}}'),
    ('place', '{"time":45.0}');
INSERT INTO epochs VALUES
    (0, '4', 'accepted', 'A', NULL, '{}', '[]'),
    (2, 'R', 'proposed', 'rule-tree', 0.75, '{"W":0.25,"R":0.75}', '["low EMG"]');
INSERT INTO marks VALUES
    ('a', 'Spindle', 12.5, 1.25, '["C4-M1","C3-M2"]', 'rejected', 'gabor', 0.9, '{"frequency":13.0}', ''),
    ('b', 'Note', 30.0, 0.0, '[]', 'accepted', 'A', NULL, '{}', 'virou-se à direita'),
    ('c', 'Spindle', 50.0, 1.0, '["C4-M1"]', 'proposed', 'gabor', 0.3, '{}', '');
INSERT INTO tracks VALUES ('seizure score', 0.0, 2.0, '[2]', X'0000003F0000803F');
INSERT INTO log VALUES
    (1, '2026-01-02T08:00:00+01:00', 'A', 'Epoch 1: ? → 4', 5.0,
     '{"epochs":[[null,[0,"4","accepted","A",null,"{}","[]"]]],"marks":[]}'),
    (2, '2026-01-02T09:00:00+01:00', 'A', 'Signed off', NULL, NULL);
