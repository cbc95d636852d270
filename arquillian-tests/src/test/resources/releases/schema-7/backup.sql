-- Gatehouse backup, format 1, schema 7
COPY gateway_key (purpose, generation, creation_time, certificate, sealed_secret, used_from, needed_until, held_until) FROM stdin;
session-data	1	1798132023	\N	\\x010673e470d20ebc61ded1dafd1117f20c3f3d6eb75455d57c7da89661ca15d3444a8f5ef580ea57e95d2ac45e5e9194fb9efc839ae894e3c401680f6b537f439143e5c48a697cb438361445cf	1798132023	1798132023	0
\.
COPY conf (cachename, parameter, value) FROM stdin;
session	REAPER	0
session	INACTIVE_TIMEOUT	300
session	FINAL_TIMEOUT	43100
\.
COPY user_account (user_id, password, first_name, last_name, gender, birth_date, confirmation_code, disabled) FROM stdin;
\.
COPY access_group (group_id, description, user_default) FROM stdin;
\.
COPY user_group (group_id, user_id) FROM stdin;
\.
COPY user_revocation (user_id, generation) FROM stdin;
\.
COPY totp_secret (directory, user_id, sealed_secret, last_step) FROM stdin;
\.
COPY recovery_code (directory, user_id, code_hash) FROM stdin;
\.
COPY login_failure (subject, failures, last_failure) FROM stdin;
\.
COPY session (session_id, creation_time, last_access_time, inactive_timeout, final_timeout, owner_id) FROM stdin;
\.
COPY key_id_map (key_id, session_id) FROM stdin;
\.
COPY attribute (session_id, name, value, value_sha) FROM stdin;
\.
COPY script_entry (id, application, name_hash, sealed_entry, expires_at, superseded) FROM stdin;
\.
COPY config_revision (number, created_at, author, comment, sealed_files) FROM stdin;
\.
COPY config_draft (author, base, sealed_files) FROM stdin;
\.
COPY audit_event (id, happened_at, kind, actor, address, request_id, action, subject, detail) FROM stdin;
\.
COPY cache_invalidation (number, made_at, origin, purge, url_hashes) FROM stdin;
\.
COPY acme_account (directory, public_key, sealed_key, holder, held_until) FROM stdin;
\.
COPY acme_certificate (directory, domain, chain, sealed_key, due_at, attempts, challenge) FROM stdin;
\.
COPY provider_grant (id, client_id, user_id, user_name, session_hash, sealed, version, created_at, leased_until, kept_until) FROM stdin;
BIQbuKG_XXNPtL3z4xHWVQ	gate	\tSgEIunPl3DW7gvCHJcgR7Kxlkd0K2vRJnAOL906EGzE	carol	\tK5a5AFGsepj7kkvC-7B8V_F1rC4woFShtCYgOcvI4tA	\\x018b14203e3333aa532d1fb30a7867ee8520ae60e1abb585561e1c02bc8fb9802fad4943c1884f95ed17c9d3f94b2aa76a0e50d8c07701497dd3ff2016f99ad3ef8f3cb8e957b3a98d67f2a39c23fb45678bd0d281391a432f37789e78e220ba114df10893cda09f954eb08905ef31ca794da9a73b230e56a831e34dd24dc120170d9e8a7e5a6f837f4afe42ba1e855ccba36ccaa49029bab451cc01085a70f24c8838f60d096bb8e9c3bf8878aa3be7cc26fbe9d5f03533ddb093f3e4515c65367a305067f43a8399e17f0d295892bc2c8b63f55ceab18f963c8fb1d79e7b4d3e96e82c2862d5762afde7e7fc8020d49678a5940001a6ba04325dd0eddb510769d6108e3a1b0e57	0	2026-12-24 17:07:06.690488+00	1970-01-01 00:00:00+00	2037-12-06 17:07:06.690488+00
\.
-- End of backup
