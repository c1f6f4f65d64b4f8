CREATE TABLE public.sms_account_state (
    owner text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    value text NOT NULL
);
CREATE TABLE public.sms_campaigns (
    log_name text NOT NULL COLLATE pg_catalog."C",
    name_key text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE public.sms_codes (
    id text NOT NULL COLLATE pg_catalog."C",
    salt text,
    hash text,
    expires_at bigint NOT NULL,
    attempts integer NOT NULL,
    used smallint NOT NULL
);
CREATE TABLE public.sms_credentials (
    id text NOT NULL COLLATE pg_catalog."C",
    credential text NOT NULL COLLATE pg_catalog."C",
    log_name text NOT NULL,
    owner text NOT NULL COLLATE pg_catalog."C",
    secret_key text NOT NULL COLLATE pg_catalog."C",
    vendor_key text COLLATE pg_catalog."C",
    is_proven smallint NOT NULL,
    checked_at bigint NOT NULL
);
CREATE TABLE public.sms_events (
    id text NOT NULL COLLATE pg_catalog."C",
    owner text NOT NULL COLLATE pg_catalog."C",
    type text NOT NULL,
    person text COLLATE pg_catalog."C",
    message_key text COLLATE pg_catalog."C",
    log_id text COLLATE pg_catalog."C",
    received_at bigint NOT NULL,
    content text
);
CREATE TABLE public.sms_handovers (
    id text NOT NULL COLLATE pg_catalog."C",
    taken_at bigint NOT NULL,
    trigger_id text COLLATE pg_catalog."C",
    event_id text,
    place bigint DEFAULT 0 NOT NULL,
    held_until bigint DEFAULT 0 NOT NULL
);
CREATE TABLE public.sms_links (
    id text NOT NULL COLLATE pg_catalog."C",
    owner text NOT NULL COLLATE pg_catalog."C",
    provider text NOT NULL,
    log_name text NOT NULL,
    encrypted_number text NOT NULL
);
CREATE TABLE public.sms_messages (
    id text NOT NULL COLLATE pg_catalog."C",
    log_name text NOT NULL,
    owner text NOT NULL COLLATE pg_catalog."C",
    person text NOT NULL COLLATE pg_catalog."C",
    run text NOT NULL,
    campaign text COLLATE pg_catalog."C",
    created_at bigint NOT NULL,
    due_at bigint NOT NULL,
    asked_at bigint,
    once_key text COLLATE pg_catalog."C",
    wording_key text,
    first_wording_key text,
    rerun_key text NOT NULL COLLATE pg_catalog."C",
    chain text COLLATE pg_catalog."C",
    attempt integer NOT NULL,
    replaced smallint NOT NULL,
    submitted smallint NOT NULL,
    state text NOT NULL,
    status text NOT NULL,
    reason text,
    provider_code text,
    channel text,
    segments integer NOT NULL,
    cost double precision,
    currency text,
    replies integer NOT NULL,
    opted_out smallint NOT NULL,
    message_key text COLLATE pg_catalog."C",
    batch_id text,
    schedule_id text COLLATE pg_catalog."C",
    keeps_text smallint NOT NULL,
    message_id text,
    detail text,
    content text,
    price double precision,
    price_currency text,
    row_id text COLLATE pg_catalog."C",
    choices text,
    answer text
);
CREATE TABLE public.sms_migrations (
    name text NOT NULL,
    "timestamp" text NOT NULL
);
CREATE TABLE public.sms_opt_outs (
    person text NOT NULL COLLATE pg_catalog."C",
    log_name text NOT NULL COLLATE pg_catalog."C",
    owner text NOT NULL COLLATE pg_catalog."C",
    opted_out smallint NOT NULL,
    changed_at bigint NOT NULL,
    source text NOT NULL,
    number text
);
CREATE TABLE public.sms_outbox (
    id text NOT NULL COLLATE pg_catalog."C",
    owner text NOT NULL COLLATE pg_catalog."C",
    due_at bigint NOT NULL,
    settings_key text NOT NULL COLLATE pg_catalog."C",
    content text NOT NULL
);
CREATE TABLE public.sms_owners (
    owner text NOT NULL COLLATE pg_catalog."C",
    keep_days double precision NOT NULL,
    purged_to bigint NOT NULL,
    merged_into text COLLATE pg_catalog."C"
);
CREATE TABLE public.sms_pieces (
    id text NOT NULL COLLATE pg_catalog."C",
    owner text NOT NULL COLLATE pg_catalog."C",
    whole_key text NOT NULL COLLATE pg_catalog."C",
    place integer NOT NULL,
    received_at bigint NOT NULL,
    cost double precision,
    content text,
    stop_key text COLLATE pg_catalog."C"
);
CREATE TABLE public.sms_questions (
    id text NOT NULL COLLATE pg_catalog."C",
    owner text NOT NULL COLLATE pg_catalog."C",
    person text NOT NULL COLLATE pg_catalog."C",
    choices text NOT NULL,
    resume_url text NOT NULL,
    asked_at bigint NOT NULL,
    expires_at bigint NOT NULL,
    reply text,
    log_id text COLLATE pg_catalog."C",
    failure text,
    other_replies text,
    ended_at bigint,
    resumed_at bigint
);
CREATE TABLE public.sms_rows (
    id text NOT NULL COLLATE pg_catalog."C",
    owner text NOT NULL COLLATE pg_catalog."C",
    content text NOT NULL
);
CREATE TABLE public.sms_runs (
    id text NOT NULL COLLATE pg_catalog."C",
    started_at bigint NOT NULL,
    finished_at bigint,
    by_hand smallint NOT NULL
);
CREATE TABLE public.sms_signatures (
    signature_key text NOT NULL COLLATE pg_catalog."C",
    body_key text NOT NULL COLLATE pg_catalog."C",
    seen_at bigint NOT NULL,
    expires_at bigint NOT NULL
);
CREATE TABLE public.sms_take_backs (
    id text NOT NULL COLLATE pg_catalog."C",
    owner text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE public.sms_triggers (
    id text NOT NULL COLLATE pg_catalog."C",
    name text,
    owner text NOT NULL COLLATE pg_catalog."C",
    kind text NOT NULL,
    url text,
    settings text NOT NULL,
    started_at bigint NOT NULL,
    alive_until bigint NOT NULL,
    unread_from bigint,
    refused_at bigint
);
INSERT INTO public.sms_account_state VALUES
	('smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'unreported send', '1798882390755'),
	('smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'number bTFPs4VfCI9oi_b556iBrJ', 'true'),
	('smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'erased kLW-5dk5L7YBF99Ulq9b7I', '1798882393341'),
	('smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'cursor ours', '{"sinceMs":1798882390000,"readUntilMs":1798882393338,"lastPollMs":1798882393338,"lookups":0}'),
	('smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'caught up', '1798882393319'),
	('smsOnlineGhApi GQZPSL1MYmtdg7rD', 'unreported send', '1798882398519'),
	('smsOnlineGhApi GQZPSL1MYmtdg7rD', 'link secret', '"YeAU8--7MT5ZMHD4vBJVZ6Y95zr7hG-cO_GhAFeETwg"'),
	('smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'send settings 3pyZIRdoz953PTbRBH_Dm-', '{"operation":"sendPersonalised","policy":{"replaceLookalikes":false,"quietHours":null,"batchSize":1,"concurrency":10},"pacing":{"requestsPerSecond":0,"timeoutMs":60000},"rules":{"repeatWindowMs":null,"maxPerNumberPerDay":null,"maxSegmentsPerDay":null,"maxCodesPerHour":null,"waitsOverLimit":false,"maxDelayMs":7200000,"ignoreOptOuts":false,"keepContent":true,"choices":["Yes","No"]},"maxSegments":10,"allowedCountries":[],"quietZone":"UTC","placeholders":["name"]}'),
	('smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'send settings V-abkW_3dTjkjH1MXR89mI', '{"operation":"sendPersonalised","policy":{"replaceLookalikes":false,"quietHours":null,"batchSize":1,"concurrency":10},"pacing":{"requestsPerSecond":0,"timeoutMs":60000},"rules":{"repeatWindowMs":null,"maxPerNumberPerDay":null,"maxSegmentsPerDay":null,"maxCodesPerHour":null,"waitsOverLimit":false,"maxDelayMs":7200000,"ignoreOptOuts":false,"keepContent":true,"choices":[]},"maxSegments":10,"allowedCountries":[],"quietZone":"UTC","placeholders":["name"]}'),
	('smsOnlineGhApi GQZPSL1MYmtdg7rD', 'send settings zPI22DW69knQOYCVv-rtU9', '{"operation":"sendPersonalised","policy":{"replaceLookalikes":false,"quietHours":null,"batchSize":1000,"concurrency":5},"pacing":{"requestsPerSecond":0,"timeoutMs":60000},"rules":{"repeatWindowMs":null,"maxPerNumberPerDay":null,"maxSegmentsPerDay":null,"maxCodesPerHour":null,"waitsOverLimit":false,"maxDelayMs":7200000,"ignoreOptOuts":false,"keepContent":true,"choices":[]},"maxSegments":10,"allowedCountries":[],"quietZone":"UTC","placeholders":["name"]}');
INSERT INTO public.sms_campaigns VALUES
	('school', 'BLlu9SRQpF9gT2EPgnXUy2', 'Parents’ meeting'),
	('school', 'BVS7iWrfUyQnnYb9Ozk5Ar', 'Term fees'),
	('school', 'jhLpNuyle9W-aRVYZzc6xH', 'Visits'),
	('school', 'IbxwWPRAniYXKaV3AZIj0q', 'Trip'),
	('school', 'czVfRKkFk8a9lbj8YsnM3l', 'Sports');
INSERT INTO public.sms_codes VALUES
	('nkkKMyfiqNUABQKNt6cVqC', 'T6795FgIMj4RljLJ663xOA==', 'NqycVXmFTNB7zXolt/q5oi61VQR3zafOdlF7t36L878=', 1798882999081, 0, 0);
INSERT INTO public.sms_credentials VALUES
	('KkeFGr1IH5pVxboHe8Broc', 'smsOnlineGhApi GQZPSL1MYmtdg7rD', 'school', 'smsOnlineGhApi GQZPSL1MYmtdg7rD', 'y8mQf0M58q_WSbyTBublSr', NULL, 0, 1798882389413),
	('wkK5tcUPVRGbUFgClOg4BN', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'school', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'gFCBsYu143d7x7YCyhpY_9', 'F1V9kPxr8XDnbKSDNydIFQ', 1, 1798882389991);
INSERT INTO public.sms_events VALUES
	('1Bi2vGeJHoyISClosRLIMd', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'delivery', 'lNA8MSsxSlhvyPEgvueNc1', 'l40WfRBR3_Tz2td6p1nZg2', 'm0mye84nqp0000133c10be6fa', 1798882391347, '{"eventId":"6691964eba196ad8e4337290e02aed46","type":"delivery","provider":"twilio","occurredAt":"2027-01-02T09:33:11.333Z","receivedAt":"2027-01-02T09:33:11.341Z","verified":true,"status":"delivered","final":true,"messageId":"SMb9a1e29d0bb7b73dea44453c8d52cc79","batchId":null,"from":"+14155550100","to":"+14152010001","service":"sms","channel":"sms","reason":null,"detail":"The message reached the phone.","providerCode":"delivered","segments":null,"cost":null,"currency":null,"reference":null,"customArgs":null,"templateId":null,"lossStep":null,"lossSource":null,"raw":null}'),
	('svbH6LjwQLwLTEU-BHgnQj', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'delivery', 'bv9MfDaAbsNpAyw_stYLm-', 'cTxy4eABvDaXjs01uKuolA', 'm0mye84nqp0000333c10be6fa', 1798882391437, '{"eventId":"32903c99d9f74b8ce5ab6a3d439cfc66","type":"delivery","provider":"twilio","occurredAt":"2027-01-02T09:33:11.433Z","receivedAt":"2027-01-02T09:33:11.434Z","verified":true,"status":"delivered","final":true,"messageId":"SM0bfe1d89151f7248b97d3ec65173ce5c","batchId":null,"from":"+14155550100","to":"+14152010003","service":"sms","channel":"sms","reason":null,"detail":"The message reached the phone.","providerCode":"delivered","segments":null,"cost":null,"currency":null,"reference":null,"customArgs":null,"templateId":null,"lossStep":null,"lossSource":null,"raw":null}'),
	('SqzS39n09158WD0CifpJh1', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'delivery', 'kLW-5dk5L7YBF99Ulq9b7I', 'eARW_rh7-JddW1GbD-urJW', 'm0mye84nqp0000733c10be6fa', 1798882391583, NULL),
	('QFhnvae3Ts0cfbY6qE6Zi2', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'delivery', 'rE-AnzxbwyiYY8-07XxJH5', '11Q4HeOmtSa1FqBCsbUaAL', 'm0mye84nqp0000433c10be6fa', 1798882391675, '{"eventId":"5ceaa75f62783256c1e33bb439615daa","type":"delivery","provider":"twilio","occurredAt":"2027-01-02T09:33:11.667Z","receivedAt":"2027-01-02T09:33:11.668Z","verified":true,"status":"failed","final":true,"messageId":"SMa7bbb024b893294789febaede679b9f5","batchId":null,"from":"+14155550100","to":"+14152010004","service":"sms","channel":"sms","reason":"undeliverable","detail":"The phone was switched off or out of reach. Try again later.","providerCode":"30003","segments":null,"cost":null,"currency":null,"reference":null,"customArgs":null,"templateId":null,"lossStep":null,"lossSource":null,"raw":null}'),
	('4bswTg6HAjXcFl5BNVt57v', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'delivery', '_KswTTq5SyTEob_0NSlN0D', '3LbyWIFr6SlvbsKZLyjFrU', 'm0mye84nqp0000833c10be6fa', 1798882391732, '{"eventId":"feb492ee4d7f705f2f664a3c0ebb651e","type":"delivery","provider":"twilio","occurredAt":"2027-01-02T09:33:11.725Z","receivedAt":"2027-01-02T09:33:11.725Z","verified":true,"status":"failed","final":true,"messageId":"SM232069cab3167c28f6a4f2b7953b5bcb","batchId":null,"from":"+14155550100","to":"+14152010010","service":"sms","channel":"sms","reason":"undeliverable","detail":"The phone was switched off or out of reach. Try again later.","providerCode":"30003","segments":null,"cost":null,"currency":null,"reference":null,"customArgs":null,"templateId":null,"lossStep":null,"lossSource":null,"raw":null}'),
	('8UuYXyBwvw7jhTFAnhbSiK', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'reply', 'lNA8MSsxSlhvyPEgvueNc1', NULL, 'm0mye84nqp0000133c10be6fa', 1798882391860, '{"eventId":"88432fb56b10a27021071915bcaf37fc","type":"reply","provider":"twilio","occurredAt":"2027-01-02T09:33:11.780Z","receivedAt":"2027-01-02T09:33:11.786Z","verified":true,"from":"+14152010001","to":"+14155550100","text":"Yes, thanks 😀","optOut":false,"optIn":false,"raw":null}'),
	('ErtCO5W3bETLtbTBxLYJBB', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'reply', 'bv9MfDaAbsNpAyw_stYLm-', NULL, 'm0mye84nqp0000333c10be6fa', 1798882391971, '{"eventId":"9a1e27dd1e6076dec9745418c0ce1091","type":"reply","provider":"twilio","occurredAt":"2027-01-02T09:33:11.962Z","receivedAt":"2027-01-02T09:33:11.963Z","verified":true,"from":"+14152010003","to":"+14155550100","text":"STOP","optOut":true,"optIn":false,"raw":null}'),
	('nJEHf2_tMJtvm_TdJfdObY', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'reply', 'kLW-5dk5L7YBF99Ulq9b7I', NULL, 'm0mye84nqp0000733c10be6fa', 1798882392002, NULL),
	('VE9rsgLGDjQeqzFrWqmWQ4', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'delivery', 'rE-AnzxbwyiYY8-07XxJH5', '48-dwk0k34cRW3xTtFozCq', 'm0mye84pc30000f45667b2ca4', 1798882392679, '{"eventId":"23526da3f74c4e5cc4b2f29b98e9214f","type":"delivery","provider":"twilio","occurredAt":"2027-01-02T09:33:12.665Z","receivedAt":"2027-01-02T09:33:12.669Z","verified":true,"status":"delivered","final":true,"messageId":"SM69ba28103b29c310ce241e7122d9958d","batchId":null,"from":"+14155550100","to":"+14152010004","service":"sms","channel":"sms","reason":null,"detail":"The message reached the phone.","providerCode":"delivered","segments":null,"cost":null,"currency":null,"reference":null,"customArgs":null,"templateId":null,"lossStep":null,"lossSource":null,"raw":null}'),
	('AZWLPot_ueSiiwHSY6Bc8w', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'delivery', '_KswTTq5SyTEob_0NSlN0D', 'mbTu5EL14xz9wlytQfUq0A', 'm0mye84pc30000d45667b2ca4', 1798882392747, '{"eventId":"8167e65024d6e51e2fb3ccadfa39b71e","type":"delivery","provider":"twilio","occurredAt":"2027-01-02T09:33:12.740Z","receivedAt":"2027-01-02T09:33:12.741Z","verified":true,"status":"failed","final":true,"messageId":"SM79373f5d5b8b94aca8f0a1b9152d2575","batchId":null,"from":"+14155550100","to":"+14152010010","service":"sms","channel":"sms","reason":"undeliverable","detail":"The phone was switched off or out of reach. Try again later.","providerCode":"30003","segments":null,"cost":null,"currency":null,"reference":null,"customArgs":null,"templateId":null,"lossStep":null,"lossSource":null,"raw":null}'),
	('I3GTE8Sf53N3sq9rVPtPm8', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'delivery', 'swat9FSRFnnw_QoJav-d4s', 'b4Iy-9ir3Bc1DtALH51pm3', 'm0mye84nqp0000233c10be6fa', 1798882393361, '{"eventId":"8232c825d4261b00a2c786afc78d430a","type":"delivery","provider":"twilio","occurredAt":"2027-01-02T09:33:10.000Z","receivedAt":"2027-01-02T09:33:13.346Z","verified":true,"status":"sent","final":false,"messageId":"SM75de593d14f4e61d19bb567b9539bce2","batchId":null,"from":"+14155550100","to":"+14152010002","service":"sms","channel":"sms","reason":null,"detail":"The network has the message, and has not confirmed its delivery.","providerCode":"sent","segments":1,"cost":0.0083,"currency":"USD","reference":null,"customArgs":null,"templateId":null,"lossStep":null,"lossSource":null,"raw":null}'),
	('knB3k3z924NPGP5IyAzNeL', 'smsOnlineGhApi GQZPSL1MYmtdg7rD', 'other', 'RPUHvfPlpnSolWr4csqQO1', NULL, 'm0mye84ro20000rf809bd3a5c', 1798882395865, '{"eventId":"21046e5425a28d0df16b0c250f89185e","type":"reply","provider":"smsOnlineGh","occurredAt":"2027-01-02T09:33:15.865Z","receivedAt":"2027-01-02T09:33:15.865Z","verified":true,"from":"+233241000012","to":null,"text":null,"optOut":true,"optIn":false,"raw":null,"source":"link"}');
INSERT INTO public.sms_handovers VALUES
	('c4MX3WO4E5B3dQTQQoEOSH', 1798882391347, NULL, NULL, 1798882391333000, 0),
	('t7joMWFUiXubdqCROckkPg', 1798882391437, NULL, NULL, 1798882391433000, 0),
	('ZEjcqNwDJqXeWVZ-sT9Nk2', 1798882391583, NULL, NULL, 1798882391572000, 0),
	('t7HC0HE1Msu4_lWmGIssHp', 1798882391675, NULL, NULL, 1798882391667000, 0),
	('uma2-slBWDBxKsOhb8HFfx', 1798882391732, NULL, NULL, 1798882391725000, 0),
	('yo5ANMica3hsexKAXJaQ23', 1798882391860, NULL, NULL, 1798882391780000, 0),
	('D1JjC1oLWvi31cfOKH1kxq', 1798882391971, NULL, NULL, 1798882391962000, 0),
	('qFX-JXcCT5EEyNyKzSzBma', 1798882392002, NULL, NULL, 1798882391999000, 0),
	('zA7oUNLBR5FwYT8cZALzpg', 1798882392679, NULL, NULL, 1798882392665000, 0),
	('85Pi5akkEwRws6XiEyCaXW', 1798882392747, NULL, NULL, 1798882392740000, 0),
	('yYWV0XrqchjdolBqsSYwKb', 1798882395865, NULL, NULL, 1798882395865000, 0);
INSERT INTO public.sms_links VALUES
	('5_1P2yeBcCZ9CduFCgN8_a', 'smsOnlineGhApi GQZPSL1MYmtdg7rD', 'smsOnlineGh', 'school', '1c4YeCyr57O9UkSfSg'),
	('n7ok3zODUXtRGhGUaIKlo8', 'smsOnlineGhApi GQZPSL1MYmtdg7rD', 'smsOnlineGh', 'school', '6jU_P8Tl585bwflkEg');
INSERT INTO public.sms_messages VALUES
	('m0mye84nqp0000133c10be6fa', 'school', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'lNA8MSsxSlhvyPEgvueNc1', 'IpC_QSikTVkB', 'Parents’ meeting', 1798882390321, 1798882390321, NULL, 'veRVxxxB20dLEA8EIAicDD', 'XJ0VIgM_IKixDpGnj_3kFz', NULL, 'JR8H_erCAbitG5_JNyvH6c', NULL, 0, 0, 1, 'delivered', 'accepted', NULL, 'delivered', 'sms', 1, 0.0083, 'USD', 1, 0, 'l40WfRBR3_Tz2td6p1nZg2', NULL, NULL, 1, 'SMb9a1e29d0bb7b73dea44453c8d52cc79', 'The message reached the phone.', '{"to":"+14152010001","country":"US","encoding":"gsm","segments":1,"reference":null,"sendAt":null,"text":"Hello Ama. Can you come on Friday?","row":{"phone":"+14152010001","name":"Ama","day":"Friday","key":"M-1"}}', NULL, NULL, NULL, '["Yes","No"]', 'Yes'),
	('m0mye84nqp0000233c10be6fa', 'school', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'swat9FSRFnnw_QoJav-d4s', 'IpC_QSikTVkB', 'Parents’ meeting', 1798882390321, 1798882390321, NULL, 'jV8KHgXNgDlZ2uzo1mZeQ7', 'R2Xg6lcDnQFAUbAW3iCKFG', NULL, 'losJE_3By0yO_14VQOIkdJ', NULL, 0, 0, 1, 'pending', 'accepted', NULL, 'queued', NULL, 1, 0.0083, 'USD', 0, 0, 'b4Iy-9ir3Bc1DtALH51pm3', NULL, NULL, 1, 'SM75de593d14f4e61d19bb567b9539bce2', 'Twilio accepted the message. A delivery report tells whether it reached the phone.', '{"to":"+14152010002","country":"US","encoding":"gsm","segments":1,"reference":null,"sendAt":null,"text":"Hello Kofi. Can you come on Friday?","row":{"phone":"+14152010002","name":"Kofi","day":"Friday","key":"M-2"}}', NULL, NULL, NULL, '["Yes","No"]', NULL),
	('m0mye84nqp0000333c10be6fa', 'school', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'bv9MfDaAbsNpAyw_stYLm-', 'IpC_QSikTVkB', 'Parents’ meeting', 1798882390321, 1798882390321, NULL, 'fik_SO4pPi0TTVA_6BHnrG', 'VGdBPZGGX5Vsa48EilGNQk', NULL, '3RvCY8OsE6RIFREVI5804J', NULL, 0, 0, 1, 'delivered', 'accepted', NULL, 'delivered', 'sms', 1, 0.0083, 'USD', 1, 1, 'cTxy4eABvDaXjs01uKuolA', NULL, NULL, 1, 'SM0bfe1d89151f7248b97d3ec65173ce5c', 'The message reached the phone.', '{"to":"+14152010003","country":"US","encoding":"gsm","segments":1,"reference":null,"sendAt":null,"text":"Hello Esi. Can you come on Friday?","row":{"phone":"+14152010003","name":"Esi","day":"Friday","key":"M-3"}}', NULL, NULL, NULL, '["Yes","No"]', NULL),
	('m0mye84nqp0000433c10be6fa', 'school', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'rE-AnzxbwyiYY8-07XxJH5', 'IpC_QSikTVkB', 'Parents’ meeting', 1798882390321, 1798882390321, NULL, '_YW74GVFdQjLxUgJxkgRcu', 'lYXz9wp-J0zoR9SgsYWqNI', NULL, 'NmT2fG1seO6WjhzDOWhtRx', NULL, 0, 1, 1, 'undelivered', 'accepted', 'undeliverable', '30003', 'sms', 1, 0.0083, 'USD', 0, 0, '11Q4HeOmtSa1FqBCsbUaAL', NULL, NULL, 1, 'SMa7bbb024b893294789febaede679b9f5', 'The phone was switched off or out of reach. Try again later.', '{"to":"+14152010004","country":"US","encoding":"gsm","segments":1,"reference":null,"sendAt":null,"text":"Hello Yaw. Can you come on Friday?","row":{"phone":"+14152010004","name":"Yaw","day":"Friday","key":"M-4"}}', NULL, NULL, NULL, '["Yes","No"]', NULL),
	('m0mye84nqp0000533c10be6fa', 'school', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'DsAqArmFhiRaRx0U98z1nw', 'IpC_QSikTVkB', 'Parents’ meeting', 1798882390321, 1798882390321, NULL, 'FVnm9z3GClqoFnv9uzCyFv', 'qR8cHgHyczATaXmwSAu7cz', NULL, 'B3LRNseEpJHinYjlznLvn5', NULL, 0, 1, 0, 'undelivered', 'failed', 'invalid_number', '21211', NULL, 1, NULL, NULL, 0, 0, NULL, NULL, NULL, 1, NULL, 'Twilio says that this is not a phone number. Check it.', '{"to":"+14152019998","country":"US","encoding":"gsm","segments":1,"reference":null,"sendAt":null,"text":"Hello Abena. Can you come on Friday?","row":{"phone":"+14152019998","name":"Abena","day":"Friday","key":"M-5"}}', NULL, NULL, NULL, '["Yes","No"]', NULL),
	('m0mye84nqp0000633c10be6fa', 'school', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', '1fTy5uppknYpOdn2l443l6', 'IpC_QSikTVkB', 'Parents’ meeting', 1798882390321, 1798882390321, NULL, 'cVrshvIAVBGo3qeSqIfLD8', 'qrgrV9Yowvu_5AKhTlG8Mu', NULL, 'BHJO0uyBvYOeEnz3QdSm3h', NULL, 0, 0, 0, 'not_sent', 'skipped', 'opted_out', '21610', NULL, 1, NULL, NULL, 0, 0, NULL, NULL, NULL, 1, NULL, 'This person told Twilio to stop. Only they can undo that, by texting START to the sender.', '{"to":"+14152019997","country":"US","encoding":"gsm","segments":1,"reference":null,"sendAt":null,"text":"Hello Kojo. Can you come on Friday?","row":{"phone":"+14152019997","name":"Kojo","day":"Friday","key":"M-6"}}', NULL, NULL, NULL, '["Yes","No"]', NULL),
	('m0mye84nqp0000733c10be6fa', 'school', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'kLW-5dk5L7YBF99Ulq9b7I', 'IpC_QSikTVkB', 'Parents’ meeting', 1798882390321, 1798882390321, NULL, 'n81On9mwsFHnbocRZCpTuo', 'hu2Mo-zAPiYkMFWnoILYLK', NULL, '_Aj6jaV97QnjIgWWYBw3km', NULL, 0, 0, 1, 'delivered', 'accepted', NULL, 'delivered', 'sms', 1, 0.0083, 'USD', 1, 0, 'eARW_rh7-JddW1GbD-urJW', NULL, NULL, 1, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('m0mye84nqp0000833c10be6fa', 'school', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', '_KswTTq5SyTEob_0NSlN0D', 'IpC_QSikTVkB', 'Parents’ meeting', 1798882390321, 1798882390321, NULL, 'VjsOSQwUyPTpWd2e94CUYQ', 'm9CMTrAwZQaMe89GyvSI0d', NULL, '-XV2ci96D5GvKVkWAqPrak', NULL, 0, 1, 1, 'undelivered', 'accepted', 'undeliverable', '30003', 'sms', 1, 0.0083, 'USD', 0, 0, '3LbyWIFr6SlvbsKZLyjFrU', NULL, NULL, 1, 'SM232069cab3167c28f6a4f2b7953b5bcb', 'The phone was switched off or out of reach. Try again later.', '{"to":"+14152010010","country":"US","encoding":"gsm","segments":1,"reference":null,"sendAt":null,"text":"Hello Fiifi. Can you come on Friday?","row":{"phone":"+14152010010","name":"Fiifi","day":"Friday","key":"M-10"}}', NULL, NULL, NULL, '["Yes","No"]', NULL),
	('m0mye84ntj00009f6ade52bf2', 'school', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'zC6tVG01p5CivSsqXQZguj', 'IpC_QSikTVkB', 'Parents’ meeting', 1798882390423, 1798882390423, NULL, 'hlwTD2JOhCUIz6fRqzbqxL', '1zyqP8lzApAa8BdIw7cMlr', NULL, 'a5mpBhFdZd2TPpMcz19Qev', NULL, 0, 0, 0, 'not_sent', 'failed', 'invalid_number', NULL, NULL, 1, NULL, NULL, 0, 0, NULL, NULL, NULL, 1, NULL, '"N/A" is not a phone number. Leave only the number in the cell, with a comma between two numbers.', '{"to":null,"country":null,"encoding":"gsm","segments":1,"reference":null,"sendAt":null,"text":"Hello Adwoa. Can you come on Friday?","row":{"phone":"N/A","name":"Adwoa","day":"Friday","key":"M-7"}}', NULL, NULL, NULL, '["Yes","No"]', NULL),
	('m0mye84o130000b2e962036ca', 'school', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', '1UniChoW9eFKCSvLRYXunP', 'zQvjGUp31BqF', 'Parents’ meeting', 1798882390695, 1798882390695, NULL, 'XU5gtOM8w_gOF_K6amP__I', 'Fj_yYcZqmUqI5DyY3HXpjO', NULL, 's8ajaAKLTj4n-fbdIkQUox', NULL, 0, 0, 1, 'unknown', 'unknown', 'no_reply', NULL, NULL, 1, NULL, NULL, 0, 0, NULL, NULL, NULL, 1, NULL, 'The connection to Twilio broke before its answer was complete. The message may have been sent. Wait for its delivery report, or look in the provider''s console, before you send it again.', '{"to":"+14152010009","country":"US","encoding":"gsm","segments":1,"reference":null,"sendAt":null,"text":"Hello Akua. Can you come on Friday?","row":{"phone":"+14152010009","name":"Akua","day":"Friday","key":"M-9"}}', NULL, NULL, NULL, '["Yes","No"]', NULL),
	('m0mye84pc30000d45667b2ca4', 'school', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', '_KswTTq5SyTEob_0NSlN0D', 'SMDNgKwKimsZ', 'Parents’ meeting', 1798882392387, 1798882392387, NULL, 'VjsOSQwUyPTpWd2e94CUYQ', 'm9CMTrAwZQaMe89GyvSI0d', 'm9CMTrAwZQaMe89GyvSI0d', '-XV2ci96D5GvKVkWAqPrak', 'm0mye84nqp0000833c10be6fa', 1, 0, 1, 'undelivered', 'accepted', 'undeliverable', '30003', 'sms', 1, 0.0083, 'USD', 0, 0, 'mbTu5EL14xz9wlytQfUq0A', NULL, NULL, 1, 'SM79373f5d5b8b94aca8f0a1b9152d2575', 'The phone was switched off or out of reach. Try again later.', '{"to":"+14152010010","country":"US","encoding":"gsm","segments":1,"reference":null,"sendAt":null,"text":"Hello Fiifi. Can you come on Friday?","row":{"phone":"+14152010010","name":"Fiifi","day":"Friday","key":"M-10"}}', NULL, NULL, NULL, '["Yes","No"]', NULL),
	('m0mye84pc30000e45667b2ca4', 'school', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'DsAqArmFhiRaRx0U98z1nw', 'SMDNgKwKimsZ', 'Parents’ meeting', 1798882392387, 1798882392387, NULL, 'FVnm9z3GClqoFnv9uzCyFv', 'qR8cHgHyczATaXmwSAu7cz', 'qR8cHgHyczATaXmwSAu7cz', 'B3LRNseEpJHinYjlznLvn5', 'm0mye84nqp0000533c10be6fa', 1, 0, 0, 'undelivered', 'failed', 'invalid_number', '21211', NULL, 1, NULL, NULL, 0, 0, NULL, NULL, NULL, 1, NULL, 'Twilio says that this is not a phone number. Check it.', '{"to":"+14152019998","country":"US","encoding":"gsm","segments":1,"reference":null,"sendAt":null,"text":"Hello Abena. Can you come on Friday?","row":{"phone":"+14152019998","name":"Abena","day":"Friday","key":"M-5"}}', NULL, NULL, NULL, '["Yes","No"]', NULL),
	('m0mye84pc30000f45667b2ca4', 'school', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'rE-AnzxbwyiYY8-07XxJH5', 'SMDNgKwKimsZ', 'Parents’ meeting', 1798882392387, 1798882392387, NULL, '_YW74GVFdQjLxUgJxkgRcu', 'lYXz9wp-J0zoR9SgsYWqNI', 'lYXz9wp-J0zoR9SgsYWqNI', 'NmT2fG1seO6WjhzDOWhtRx', 'm0mye84nqp0000433c10be6fa', 1, 0, 1, 'delivered', 'accepted', NULL, 'delivered', 'sms', 1, 0.0083, 'USD', 0, 0, '48-dwk0k34cRW3xTtFozCq', NULL, NULL, 1, 'SM69ba28103b29c310ce241e7122d9958d', 'The message reached the phone.', '{"to":"+14152010004","country":"US","encoding":"gsm","segments":1,"reference":null,"sendAt":null,"text":"Hello Yaw. Can you come on Friday?","row":{"phone":"+14152010004","name":"Yaw","day":"Friday","key":"M-4"}}', NULL, NULL, NULL, '["Yes","No"]', NULL),
	('m0mye84qlz0000h83ec246ff4', 'school', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'b-SA64Da4ut33MwSQ8JX7d', 'Vo6TbefKtb6g', NULL, 1798882394039, 1798882394039, NULL, 'dDl5ueRgvKdq9vLbrl4q6G', 'uJ-LV7OpntAxqsA07VliDa', NULL, 'OLQ1rQ7yvI2GjIwuHLPHy3', NULL, 0, 0, 1, 'pending', 'accepted', NULL, 'queued', NULL, 1, NULL, NULL, 0, 0, '72D7O1f5du0Q1bsouRg3gz', NULL, NULL, 0, 'SM416c86400a0eb53a1fa2e6d7392c1841', NULL, '{"to":"+14152010011","country":"US","encoding":"gsm","segments":1,"reference":null,"sendAt":null,"text":null,"row":null}', NULL, NULL, NULL, NULL, NULL),
	('m0mye84r0y0000j91d061cab3', 'school', 'smsOnlineGhApi GQZPSL1MYmtdg7rD', '2DtftkF-WEApKySuz7GF08', 'RTyrMS291GkT', NULL, 1798882394578, 1798882394578, NULL, NULL, 'FSYV7ib-_PR1tYlcWayhx_', NULL, 'Fb0N6BbsYQoDdGTE9p4pZu', NULL, 0, 0, 1, 'pending', 'accepted', NULL, '2105', NULL, 1, NULL, NULL, 0, 0, 'uEZqAvFw30vpFiZshPa_lp', 'fe4947e13d0083dd2fe2b44497a5fd9a', NULL, 1, 'cba298a0-f66e-43ce-a658-2b175c77980e', 'SMSOnlineGH accepted the message. A delivery report tells whether it reached the phone.', '{"to":"+233241000001","country":"GH","encoding":"unicode","segments":1,"reference":null,"sendAt":null,"text":"School is closed today 🌧","row":{}}', 0.03, 'GHS', 'o95fd7sS1ASGSoHjO6EK74', NULL, NULL),
	('m0mye84r0y0000k91d061cab3', 'school', 'smsOnlineGhApi GQZPSL1MYmtdg7rD', 'GBlJ4WAV4XxQYxX65ah94U', 'RTyrMS291GkT', NULL, 1798882394578, 1798882394578, NULL, NULL, 'vucqQL4k6r8-ewDk8OBPFC', NULL, 'Spv6-aT9YLk5tJDBqebKlR', NULL, 0, 0, 1, 'pending', 'accepted', NULL, '2105', NULL, 1, NULL, NULL, 0, 0, 'PyhmhD-Gd_OMk27JofIxob', 'fe4947e13d0083dd2fe2b44497a5fd9a', NULL, 1, 'fa48e9be-7321-4be1-ad57-cc3aece689bb', 'SMSOnlineGH accepted the message. A delivery report tells whether it reached the phone.', '{"to":"+233241000002","country":"GH","encoding":"unicode","segments":1,"reference":null,"sendAt":null,"text":"School is closed today 🌧","row":{}}', 0.03, 'GHS', 'o95fd7sS1ASGSoHjO6EK74', NULL, NULL),
	('m0mye84r0y0000l91d061cab3', 'school', 'smsOnlineGhApi GQZPSL1MYmtdg7rD', 'FzzzsrzqmrxaETissOeY25', 'RTyrMS291GkT', NULL, 1798882394578, 1798882394578, NULL, NULL, 'tkkr7iStEayOHTtWEg0KpU', NULL, 'uxKJi4iMb2zsyLIouk8EJO', NULL, 0, 0, 1, 'pending', 'accepted', NULL, '2105', NULL, 1, NULL, NULL, 0, 0, 'K5hUpyipi_vxu8NKHmp7mV', 'fe4947e13d0083dd2fe2b44497a5fd9a', NULL, 1, '1a59ce28-b3b7-4329-9ebe-15d630ffdea2', 'SMSOnlineGH accepted the message. A delivery report tells whether it reached the phone.', '{"to":"+233241000003","country":"GH","encoding":"unicode","segments":1,"reference":null,"sendAt":null,"text":"School is closed today 🌧","row":{}}', 0.03, 'GHS', 'o95fd7sS1ASGSoHjO6EK74', NULL, NULL),
	('m0mye84r0y0000m91d061cab3', 'school', 'smsOnlineGhApi GQZPSL1MYmtdg7rD', 'mB_TWAHw0V7ralwt74iPMF', 'RTyrMS291GkT', NULL, 1798882394578, 1798882394578, NULL, NULL, '6YJFdg2bwnqVJRLkyJwYXu', NULL, 'C4OqdzKHWrgJ8mAc7TigQG', NULL, 0, 0, 1, 'pending', 'accepted', NULL, '2105', NULL, 1, NULL, NULL, 0, 0, 'wZ17N8FlQYnsSFjN3wwaSw', 'fe4947e13d0083dd2fe2b44497a5fd9a', NULL, 1, '4b7fba26-ad56-4e02-921f-2872395cbd2e', 'SMSOnlineGH accepted the message. A delivery report tells whether it reached the phone.', '{"to":"+233241000004","country":"GH","encoding":"unicode","segments":1,"reference":null,"sendAt":null,"text":"School is closed today 🌧","row":{}}', 0.03, 'GHS', 'o95fd7sS1ASGSoHjO6EK74', NULL, NULL),
	('m0mye84r0y0000n91d061cab3', 'school', 'smsOnlineGhApi GQZPSL1MYmtdg7rD', 'dzMonEOggn7Xyp7ZCjdvkD', 'RTyrMS291GkT', NULL, 1798882394578, 1798882394578, NULL, NULL, 'va7HD89C3BbSnRFFFh8vJ9', NULL, 'XOOWj1XGfT3rKEnOnaQMZ4', NULL, 0, 0, 1, 'pending', 'accepted', NULL, '2105', NULL, 1, NULL, NULL, 0, 0, 'Uuh34JGO0lfgQwmcrN23Dj', 'fe4947e13d0083dd2fe2b44497a5fd9a', NULL, 1, 'f6739ad1-f1a3-4e7d-b7d3-afb797563b02', 'SMSOnlineGH accepted the message. A delivery report tells whether it reached the phone.', '{"to":"+233241000005","country":"GH","encoding":"unicode","segments":1,"reference":null,"sendAt":null,"text":"School is closed today 🌧","row":{}}', 0.03, 'GHS', 'o95fd7sS1ASGSoHjO6EK74', NULL, NULL),
	('m0mye84r0y0000o91d061cab3', 'school', 'smsOnlineGhApi GQZPSL1MYmtdg7rD', 'OCVagSA5-Ffz73bRBQvemz', 'RTyrMS291GkT', NULL, 1798882394578, 1798882394578, NULL, NULL, '2tNphPjTIT6h_uh16L9UkR', NULL, 'mBlCds0b7EGCrvnHAxRCl-', NULL, 0, 0, 1, 'pending', 'accepted', NULL, '2105', NULL, 1, NULL, NULL, 0, 0, 'OZcxBnl7XbIzifStks5fIy', 'fe4947e13d0083dd2fe2b44497a5fd9a', NULL, 1, 'd82e2745-4f6b-4504-b300-bceb3b5f1c3b', 'SMSOnlineGH accepted the message. A delivery report tells whether it reached the phone.', '{"to":"+233241000006","country":"GH","encoding":"unicode","segments":1,"reference":null,"sendAt":null,"text":"School is closed today 🌧","row":{}}', 0.03, 'GHS', 'o95fd7sS1ASGSoHjO6EK74', NULL, NULL),
	('m0mye84ro20000qf809bd3a5c', 'school', 'smsOnlineGhApi GQZPSL1MYmtdg7rD', 'vOaRPAgZYFPw_vQYVlqvEU', 'YJA5UXefpe_2', 'Term fees', 1798882395410, 1798882395410, NULL, 'MLVceumgay0xnw0ShI9u4j', 'yyC-NN8rR3mmoTEUSIi9AF', NULL, 'aF2uq88sVJ68MYFkF9Ch2U', NULL, 0, 0, 1, 'pending', 'accepted', NULL, '2105', NULL, 1, NULL, NULL, 0, 0, '3LeQKObhInbL8IEdanWuxb', 'c92b567020cb550a5263c9d92b8491c8', NULL, 1, '0de5cc23-c04a-4620-9e48-bc9710261848', 'SMSOnlineGH accepted the message. A delivery report tells whether it reached the phone.', '{"to":"+233241000011","country":"GH","encoding":"gsm","segments":1,"reference":"F-11","sendAt":null,"text":"Ama owes 120.5. To stop: http://127.0.0.1:35173/webhook/stop?9TOw1G7ebRWJx4","row":{"phone":"+233241000011","name":"Ama","balance":120.5,"key":"F-11"}}', 0.03, 'GHS', NULL, NULL, NULL),
	('m0mye84ro20000rf809bd3a5c', 'school', 'smsOnlineGhApi GQZPSL1MYmtdg7rD', 'RPUHvfPlpnSolWr4csqQO1', 'YJA5UXefpe_2', 'Term fees', 1798882395410, 1798882395410, NULL, 'OtcUvYMIOa7K8c1l3duXRw', 'Lqvzy2PUYsuLBJhUjjTAY4', NULL, 'VrhoWPPI4eJYGdRoSpSbh4', NULL, 0, 0, 1, 'pending', 'accepted', NULL, '2105', NULL, 1, NULL, NULL, 0, 1, 'JMrcagPxN3iZLhVwWTfkdA', 'c92b567020cb550a5263c9d92b8491c8', NULL, 1, 'e00c14f6-12e8-4a10-979f-98823f2816b8', 'SMSOnlineGH accepted the message. A delivery report tells whether it reached the phone.', '{"to":"+233241000012","country":"GH","encoding":"gsm","segments":1,"reference":"F-12","sendAt":null,"text":"Kofi owes 121.5. To stop: http://127.0.0.1:35173/webhook/stop?d6RwM50IgPTUa2","row":{"phone":"+233241000012","name":"Kofi","balance":121.5,"key":"F-12"}}', 0.03, 'GHS', NULL, NULL, NULL),
	('m0mye84sj60000ta627e0e7d6', 'school', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'o4PT2dfIU96jSquJfT7smj', 'OWrFYsHlbbG4', 'Visits', 1798882396530, 1798970400000, 1798970400000, 'hvARWUJdMH7Xl2mU-cuKGY', 'G3fNMuCJ0SaMHKkzEVoqqK', NULL, '5qNQBG19raHdElydKModHv', NULL, 0, 0, 1, 'pending', 'scheduled', NULL, NULL, NULL, 1, NULL, NULL, 0, 0, NULL, NULL, 'n8n-m0mye84sj60000ta627e0e7d6', 1, NULL, 'n8n holds the message, and sends it at its time while a trigger for this account is published. It is due at 2027-01-03 10:00 (UTC).', '{"to":"+14152010021","country":"US","encoding":"gsm","segments":1,"reference":null,"sendAt":"2027-01-03T10:00:00.000Z","schedule":{"settingsKey":"send settings 3pyZIRdoz953PTbRBH_Dm-","zone":"UTC","quietZone":null},"text":"Hello Afia. Your visit is today.","row":{"phone":"+14152010021","name":"Afia","when":"2027-01-03T10:00:00.000Z","key":"V-1"}}', NULL, NULL, NULL, '["Yes","No"]', NULL),
	('m0mye84sj60000ua627e0e7d6', 'school', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'r6o8UgdpVWMLjv4xGMN5pI', 'OWrFYsHlbbG4', 'Visits', 1798882396530, 1798970400000, 1798970400000, 'FIo0hwEIWbUsuNYnLiW3QC', 'HmZ6ieo7yjS6zVqgorozXW', NULL, 'XHw1t73R2QZp-PDJXBjbo_', NULL, 0, 0, 1, 'pending', 'scheduled', NULL, NULL, NULL, 1, NULL, NULL, 0, 0, NULL, NULL, 'n8n-m0mye84sj60000ua627e0e7d6', 1, NULL, 'n8n holds the message, and sends it at its time while a trigger for this account is published. It is due at 2027-01-03 10:00 (UTC).', '{"to":"+14152010022","country":"US","encoding":"gsm","segments":1,"reference":null,"sendAt":"2027-01-03T10:00:00.000Z","schedule":{"settingsKey":"send settings 3pyZIRdoz953PTbRBH_Dm-","zone":"UTC","quietZone":null},"text":"Hello Kwesi. Your visit is today.","row":{"phone":"+14152010022, +14152010023","name":"Kwesi","when":"2027-01-03T10:00:00.000Z","key":"V-2"}}', NULL, NULL, NULL, '["Yes","No"]', NULL),
	('m0mye84sj60000va627e0e7d6', 'school', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'TNDHgs9viHbL9o368WIr8C', 'OWrFYsHlbbG4', 'Visits', 1798882396530, 1798970400000, 1798970400000, '_tHSh_7TdmrCMGwoKDqt7h', 'mDoo5Un6wBjE75-Z_yAv1t', NULL, '9wgEy9-cqnfCDy7Fexofok', NULL, 0, 0, 1, 'pending', 'scheduled', NULL, NULL, NULL, 1, NULL, NULL, 0, 0, NULL, NULL, 'n8n-m0mye84sj60000va627e0e7d6', 1, NULL, 'n8n holds the message, and sends it at its time while a trigger for this account is published. It is due at 2027-01-03 10:00 (UTC).', '{"to":"+14152010023","country":"US","encoding":"gsm","segments":1,"reference":null,"sendAt":"2027-01-03T10:00:00.000Z","schedule":{"settingsKey":"send settings 3pyZIRdoz953PTbRBH_Dm-","zone":"UTC","quietZone":null},"text":"Hello Kwesi. Your visit is today.","row":{"phone":"+14152010022, +14152010023","name":"Kwesi","when":"2027-01-03T10:00:00.000Z","key":"V-2"}}', NULL, NULL, NULL, '["Yes","No"]', NULL),
	('m0mye84thf0000x170fbada33', 'school', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'pRSdn8g7jaN8_a4GGn-Gjv', 'sSIXruUN4Ib6', 'Trip', 1798882397763, 1798970400000, 1798970400000, 'amWCAsb1jIv_yTmUsd_M6q', '8mcPH9JeUEf91uX3gUgayG', NULL, 'E2tl6KmeCgceOTuY0nxLUj', NULL, 0, 0, 1, 'pending', 'scheduled', NULL, 'scheduled', NULL, 1, NULL, NULL, 0, 0, 'qpY2hCsBlFu8V97Jl2xlY9', NULL, 'SM216535f3efaac612b96193bd4b3a04aa', 1, 'SM216535f3efaac612b96193bd4b3a04aa', 'Twilio has scheduled the message. It is due at 2027-01-03 10:00 (UTC).', '{"to":"+14152010031","country":"US","encoding":"gsm","segments":1,"reference":null,"sendAt":"2027-01-03T10:00:00.000Z","schedule":{"settingsKey":"send settings V-abkW_3dTjkjH1MXR89mI","zone":"UTC","quietZone":null},"text":"The bus leaves soon, Yaa.","row":{"phone":"+14152010031","name":"Yaa","when":"2027-01-03T10:00:00.000Z","key":"T-1"}}', NULL, NULL, NULL, NULL, NULL),
	('m0mye84u1e0000za33e2bd826', 'school', 'smsOnlineGhApi GQZPSL1MYmtdg7rD', 'FhJmvbMU_H_QhFRi4Ev8El', 'GWPbmRJk09l8', 'Sports', 1798882398482, 1798970400000, 1798970400000, 'BGsbg753OQqkEFK-tiDKDz', 'AvOImUD39N3w5Qk8DNiVSB', NULL, 'lgoVOBruLpHfC71N2jXeob', NULL, 0, 0, 1, 'pending', 'scheduled', NULL, '2104', NULL, 1, NULL, NULL, 0, 0, 'dyQevwWxKFhKR1-ICu6tSA', '357fa88c77ee7d7e7c92fb8223c74691', '357fa88c77ee7d7e7c92fb8223c74691', 1, '3e7884c2-128f-497a-b212-40baded9cad3', 'SMSOnlineGH has scheduled the message. It is due at 2027-01-03 10:00 (UTC).', '{"to":"+233241000031","country":"GH","encoding":"gsm","segments":1,"reference":null,"sendAt":"2027-01-03T10:00:00.000Z","schedule":{"settingsKey":"send settings zPI22DW69knQOYCVv-rtU9","zone":"UTC","quietZone":null},"text":"Sports day is today, Ama.","row":{"phone":"+233241000031","name":"Ama","when":"2027-01-03T10:00:00.000Z","key":"S-31"}}', 0.03, 'GHS', NULL, NULL, NULL),
	('m0mye84u1e00010a33e2bd826', 'school', 'smsOnlineGhApi GQZPSL1MYmtdg7rD', 'aIwoL1mtEn3Yyf4OFUL6Dy', 'GWPbmRJk09l8', 'Sports', 1798882398482, 1798970400000, 1798970400000, 'MNk2e3M5iJJNQRFV-_9kBF', '6StMPOlbEnQLw1cqAys2Vb', NULL, 'W89dQ1ScDE_aGURe5T2cUq', NULL, 0, 0, 1, 'pending', 'scheduled', NULL, '2104', NULL, 1, NULL, NULL, 0, 0, 'BHuwYF8C9s6jO7jkeMdGb4', '357fa88c77ee7d7e7c92fb8223c74691', '357fa88c77ee7d7e7c92fb8223c74691', 1, '46f2cd13-f86d-4b68-9487-79c660e5be7b', 'SMSOnlineGH has scheduled the message. It is due at 2027-01-03 10:00 (UTC).', '{"to":"+233241000032","country":"GH","encoding":"gsm","segments":1,"reference":null,"sendAt":"2027-01-03T10:00:00.000Z","schedule":{"settingsKey":"send settings zPI22DW69knQOYCVv-rtU9","zone":"UTC","quietZone":null},"text":"Sports day is today, Kofi.","row":{"phone":"+233241000032","name":"Kofi","when":"2027-01-03T10:00:00.000Z","key":"S-32"}}', 0.03, 'GHS', NULL, NULL, NULL),
	('m0mye84uhf000123bb72c419f', 'school', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', '3SC7Ij9XeQREYpKgIbk4vZ', 'J_QTZZ6Bxtx9', NULL, 1798882399059, 1798882399059, NULL, NULL, 'code', NULL, 'bsW6gWiMMqLhvli99da0YQ', NULL, 0, 0, 1, 'pending', 'accepted', NULL, 'queued', NULL, 1, NULL, NULL, 0, 0, 'nkkKMyfiqNUABQKNt6cVqC', NULL, NULL, 1, 'SMd5565f7a1fb30abac4802d56e5d6bced', 'Twilio accepted the message. A delivery report tells whether it reached the phone.', '{"to":"+14152010041","country":"US","encoding":"gsm","segments":1,"reference":null,"sendAt":null,"codeLength":6,"text":null,"row":null}', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.sms_migrations VALUES
	('0001', '2027-01-02T09:34:39.953Z'),
	('0002', '2027-01-02T09:34:39.959Z'),
	('0003', '2027-01-02T09:34:40.009Z'),
	('0004', '2027-01-02T09:34:40.053Z'),
	('0005', '2027-01-02T09:34:40.155Z'),
	('0006', '2027-01-02T09:34:40.187Z'),
	('0010', '2027-01-02T09:34:40.222Z'),
	('0011', '2027-01-02T09:34:40.233Z'),
	('0012', '2027-01-02T09:34:40.234Z');
INSERT INTO public.sms_opt_outs VALUES
	('1fTy5uppknYpOdn2l443l6', 'school', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 1, 1798882390411, 'provider', '+14152019997'),
	('bv9MfDaAbsNpAyw_stYLm-', 'school', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 1, 1798882391962, 'reply', '+14152010003'),
	('RPUHvfPlpnSolWr4csqQO1', 'school', 'smsOnlineGhApi GQZPSL1MYmtdg7rD', 1, 1798882395865, 'link', '+233241000012');
INSERT INTO public.sms_outbox VALUES
	('m0mye84sj60000ta627e0e7d6', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 1798970400000, 'send settings 3pyZIRdoz953PTbRBH_Dm-', '{"to":"+14152010021","country":"US","reference":null,"quietZone":null,"values":{"sender":"+14155550100","content":{"literals":["Hello ",". Your visit is today."],"values":["Afia"]},"callbackUrl":""}}'),
	('m0mye84sj60000ua627e0e7d6', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 1798970400000, 'send settings 3pyZIRdoz953PTbRBH_Dm-', '{"to":"+14152010022","country":"US","reference":null,"quietZone":null,"values":{"sender":"+14155550100","content":{"literals":["Hello ",". Your visit is today."],"values":["Kwesi"]},"callbackUrl":""}}'),
	('m0mye84sj60000va627e0e7d6', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 1798970400000, 'send settings 3pyZIRdoz953PTbRBH_Dm-', '{"to":"+14152010023","country":"US","reference":null,"quietZone":null,"values":{"sender":"+14155550100","content":{"literals":["Hello ",". Your visit is today."],"values":["Kwesi"]},"callbackUrl":""}}');
INSERT INTO public.sms_owners VALUES
	('smsOnlineGhApi GQZPSL1MYmtdg7rD', 36500, 0, NULL),
	('smsDispatchTwilioApi TqY2rIE4aeQA60xI', 36500, 0, NULL);
INSERT INTO public.sms_rows VALUES
	('o95fd7sS1ASGSoHjO6EK74', 'smsOnlineGhApi GQZPSL1MYmtdg7rD', '{"phones":"+233241000001, +233241000002, +233241000003, +233241000004, +233241000005, +233241000006","class":{"name":"3B","size":6},"tags":["rain",null],"urgent":true,"note":"停课 \"today\"\n"}');
INSERT INTO public.sms_runs VALUES
	('IpC_QSikTVkB', 1798882390321, 1798882390431, 0),
	('zQvjGUp31BqF', 1798882390695, 1798882390755, 0),
	('SMDNgKwKimsZ', 1798882392387, 1798882392496, 0),
	('Vo6TbefKtb6g', 1798882394039, 1798882394083, 0),
	('RTyrMS291GkT', 1798882394578, 1798882394624, 0),
	('YJA5UXefpe_2', 1798882395410, 1798882395503, 0),
	('OWrFYsHlbbG4', 1798882396530, 1798882396579, 0),
	('sSIXruUN4Ib6', 1798882397763, 1798882397810, 0),
	('GWPbmRJk09l8', 1798882398482, 1798882398519, 0),
	('J_QTZZ6Bxtx9', 1798882399059, 1798882399093, 0);
INSERT INTO public.sms_triggers VALUES
	('5BQ1w1tfrVnE3Hyc4q8LuG', 'OD5WTHTuOL55gbju 2385ecf8-c0cd-477c-aa20-333eac8d03a9', 'smsOnlineGhApi GQZPSL1MYmtdg7rD', 'link', 'http://127.0.0.1:35173/webhook/stop', '{"eventTypes":[],"optOutKeywords":[],"notOptOutKeywords":[],"secretKey":"Dax7JrzoFfzBmVQBMKL5xy"}', 1798882389420, 1798882471368, NULL, NULL),
	('NZwvOTzyWYqoMSSuzA_QWh', 'SttpTva8cTxpkKdm ac260fa3-e5ae-43e0-beae-927458f1a554', 'smsDispatchTwilioApi TqY2rIE4aeQA60xI', 'callback', 'http://127.0.0.1:35173/webhook/6c39f4de-311f-4d2f-bbcf-b183cf8753a1/webhook', '{"eventTypes":["delivery","reply","audit","verification","alert","other"],"optOutKeywords":[],"notOptOutKeywords":[],"secretKey":"s_hF_46aNjwM0rf7NYlGcb"}', 1798882391266, 1798882471454, NULL, NULL);
ALTER TABLE ONLY public.sms_account_state
    ADD CONSTRAINT sms_account_state_pkey PRIMARY KEY (owner, name);
ALTER TABLE ONLY public.sms_campaigns
    ADD CONSTRAINT sms_campaigns_pkey PRIMARY KEY (log_name, name);
ALTER TABLE ONLY public.sms_codes
    ADD CONSTRAINT sms_codes_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.sms_credentials
    ADD CONSTRAINT sms_credentials_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.sms_events
    ADD CONSTRAINT sms_events_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.sms_handovers
    ADD CONSTRAINT sms_handovers_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.sms_links
    ADD CONSTRAINT sms_links_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.sms_messages
    ADD CONSTRAINT sms_messages_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.sms_migrations
    ADD CONSTRAINT sms_migrations_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.sms_opt_outs
    ADD CONSTRAINT sms_opt_outs_pkey PRIMARY KEY (person, log_name, owner);
ALTER TABLE ONLY public.sms_outbox
    ADD CONSTRAINT sms_outbox_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.sms_owners
    ADD CONSTRAINT sms_owners_pkey PRIMARY KEY (owner);
ALTER TABLE ONLY public.sms_pieces
    ADD CONSTRAINT sms_pieces_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.sms_questions
    ADD CONSTRAINT sms_questions_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.sms_rows
    ADD CONSTRAINT sms_rows_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.sms_runs
    ADD CONSTRAINT sms_runs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.sms_signatures
    ADD CONSTRAINT sms_signatures_pkey PRIMARY KEY (signature_key, body_key);
ALTER TABLE ONLY public.sms_take_backs
    ADD CONSTRAINT sms_take_backs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.sms_triggers
    ADD CONSTRAINT sms_triggers_pkey PRIMARY KEY (id);
CREATE INDEX sms_campaigns_key ON public.sms_campaigns USING btree (name_key);
CREATE INDEX sms_events_early ON public.sms_events USING btree (message_key) WHERE (person IS NULL);
CREATE INDEX sms_events_owner ON public.sms_events USING btree (owner, received_at);
CREATE INDEX sms_events_person ON public.sms_events USING btree (person, received_at);
CREATE INDEX sms_handovers_age ON public.sms_handovers USING btree (taken_at);
CREATE INDEX sms_handovers_waiting ON public.sms_handovers USING btree (trigger_id, place) WHERE (trigger_id IS NOT NULL);
CREATE INDEX sms_links_owner ON public.sms_links USING btree (owner);
CREATE INDEX sms_messages_campaign ON public.sms_messages USING btree (owner, campaign, created_at, id) WHERE (campaign IS NOT NULL);
CREATE INDEX sms_messages_chain ON public.sms_messages USING btree (chain) WHERE (chain IS NOT NULL);
CREATE INDEX sms_messages_codes ON public.sms_messages USING btree (owner, created_at) WHERE (wording_key = 'code'::text);
CREATE INDEX sms_messages_failed ON public.sms_messages USING btree (owner, campaign, created_at) WHERE ((state = ANY (ARRAY['not_sent'::text, 'undelivered'::text])) AND (replaced = 0));
CREATE INDEX sms_messages_once ON public.sms_messages USING btree (once_key) WHERE (once_key IS NOT NULL);
CREATE INDEX sms_messages_open ON public.sms_messages USING btree (owner, due_at) WHERE (state = ANY (ARRAY['pending'::text, 'unknown'::text]));
CREATE INDEX sms_messages_owner ON public.sms_messages USING btree (owner, created_at, id);
CREATE INDEX sms_messages_person ON public.sms_messages USING btree (person, due_at);
CREATE INDEX sms_messages_rerun ON public.sms_messages USING btree (rerun_key) WHERE ((submitted = 0) AND (replaced = 0));
CREATE INDEX sms_messages_row ON public.sms_messages USING btree (row_id) WHERE (row_id IS NOT NULL);
CREATE INDEX sms_messages_schedule ON public.sms_messages USING btree (schedule_id) WHERE (schedule_id IS NOT NULL);
CREATE INDEX sms_messages_vendor ON public.sms_messages USING btree (message_key) WHERE (message_key IS NOT NULL);
CREATE INDEX sms_outbox_due ON public.sms_outbox USING btree (owner, due_at, id);
CREATE INDEX sms_pieces_age ON public.sms_pieces USING btree (received_at);
CREATE INDEX sms_pieces_stop ON public.sms_pieces USING btree (stop_key) WHERE (stop_key IS NOT NULL);
CREATE INDEX sms_pieces_waiting ON public.sms_pieces USING btree (owner) WHERE (content IS NOT NULL);
CREATE INDEX sms_pieces_whole ON public.sms_pieces USING btree (whole_key);
CREATE INDEX sms_questions_owner ON public.sms_questions USING btree (owner, expires_at);
CREATE INDEX sms_questions_person ON public.sms_questions USING btree (person);
CREATE INDEX sms_runs_age ON public.sms_runs USING btree (started_at);
CREATE INDEX sms_signatures_age ON public.sms_signatures USING btree (expires_at);
