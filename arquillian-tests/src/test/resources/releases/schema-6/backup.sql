-- Gatehouse backup, format 1, schema 6
COPY gateway_key (purpose, generation, creation_time, certificate, sealed_secret, used_from, needed_until, held_until) FROM stdin;
acme	1	1798129022	\N	\\x010673e4708129b164a32764b7bcd4f9d297ca16f220dc2e4ac4ada9168f105d632273ebee92f3ebca2f5ca34eb2fe1799329f5dc2f76f3a7ea82c42deae1cddc49a15d28c8340993d73155bd0	1798129022	1798129022	0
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
https://acme.test/directory	\\x3059301306072a8648ce3d020106082a8648ce3d03010703420004b7faa2aa94c8e7aaacce0c78c1a1b1141a8bfabea360acb231ab632195287b1abde77653c0e015d04a32cd9d81310686799d6fac7655b67063b1bfb847b4ee29	\\x019296805e1e7d630e41c87a7def86ebef7d689ab447417095920de27c861ce0f35a3c6cef12f04f3ea368a41e038b22c20dcaedcea35a68479ffd6693dd0f672724a0f51f1b9a7ef6e76f371e9aa4146888789493b6a4e4f07e03b69542151f49c1f03a31483a4d2a985fb0ed0a0bf5		1970-01-01 00:00:00+00
\.
COPY acme_certificate (directory, domain, chain, sealed_key, due_at, attempts, challenge) FROM stdin;
https://acme.test/directory	www.example.test	-----BEGIN CERTIFICATE-----\nMIIBXTCCAQOgAwIBAgIJAOES+bClDctvMAoGCCqGSM49BAMCMBsxGTAXBgNVBAMM\nEHd3dy5leGFtcGxlLnRlc3QwHhcNMjYxMjIzMTYxNzA1WhcNMjcwMTIzMTYxNzA1\nWjAbMRkwFwYDVQQDDBB3d3cuZXhhbXBsZS50ZXN0MFkwEwYHKoZIzj0CAQYIKoZI\nzj0DAQcDQgAEOE0fJkauEo3K+A8GDMQ3j1/Xztm9jlOnFDrBKs9FQbgje6s1Fduu\nPrrcBCHy+y0CYRZ6msI+YJ58TNmx+DuV1qMwMC4wDwYDVR0TAQH/BAUwAwEB/zAb\nBgNVHREEFDASghB3d3cuZXhhbXBsZS50ZXN0MAoGCCqGSM49BAMCA0gAMEUCIQDh\nte0RE6+YFC1i27kwMbVOYW9Txqlf+zb5Zp5rV2Cs0wIgTxtfrwoUs5y9tzWAo00P\nNZUvUbMFKJvndodmeagwqGk=\n-----END CERTIFICATE-----\n	\\x019296805e7f3c0d5b3c2c84100856d6e6444aceae17b628f273458d2fc6519cc509650152ff02b8b1a22f0855578af0d7f9126e36ce6ef8e3348ca46f7fce5b113cb6c324c53a039fdda619184eea8935b803dc9abb652498ac5d47e7186dd7d6b8c271dbe7a9d9648c16756f127137	2030-01-01 00:00:00+00	0	\N
\.
-- End of backup
