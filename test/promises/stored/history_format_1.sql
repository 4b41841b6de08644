PRAGMA application_id = 1095258952;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE entries (
        time REAL, kind INTEGER, text TEXT, sender TEXT, code INTEGER, task_id TEXT, agvs TEXT,
        status INTEGER, tardiness REAL, serial INTEGER PRIMARY KEY
    );
INSERT INTO "entries" VALUES(0.0,6,'The planner has started','',0,'','[]',0,0.0,1798146481953555);
INSERT INTO "entries" VALUES(1.0,1,'Task T, from C to D: accepted','the topic task_requests',0,'T','[]',0,0.0,1798146481955926);
INSERT INTO "entries" VALUES(29.0,4,'T is blocked: LOAD failed on s1: breakdown','',20,'T','["c1", "s1"]',0,0.0,1798146482241908);
INSERT INTO "entries" VALUES(139.0,2,'Resolve T with retry: LOAD goes out again as soon as both AGVs allow it','the shift leader',0,'T','[]',0,0.0,1798146482671656);
INSERT INTO "entries" VALUES(139.0,5,'Over after 2 min: T is blocked: LOAD failed on s1: breakdown','',20,'T','["c1", "s1"]',0,0.0,1798146482671708);
INSERT INTO "entries" VALUES(207.0,3,'T is done by c1 and s1, 3 min late','',0,'T','["c1", "s1"]',7,207.0,1798146482861989);
CREATE INDEX by_kind ON entries (kind);
COMMIT;
