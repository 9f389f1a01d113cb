SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.alembic_version (
    version_num character varying(32) NOT NULL
);
CREATE TABLE public.answers (
    key_hash bytea NOT NULL,
    fingerprint bytea NOT NULL,
    created boolean NOT NULL,
    document text NOT NULL,
    kept_at bigint NOT NULL
);
CREATE TABLE public.auctioneer_tokens (
    token_hash bytea NOT NULL,
    auctioneer integer NOT NULL
);
CREATE TABLE public.auctioneers (
    number integer NOT NULL,
    name text NOT NULL
);
CREATE SEQUENCE public.auctioneers_number_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.auctioneers_number_seq OWNED BY public.auctioneers.number;
CREATE TABLE public.auctions (
    number integer NOT NULL,
    id text NOT NULL,
    auctioneer integer NOT NULL,
    title text NOT NULL,
    terms_size integer NOT NULL,
    state text NOT NULL,
    created_at bigint NOT NULL,
    closes_at bigint,
    bidders integer NOT NULL,
    token_replacements bigint NOT NULL,
    arrivals bigint NOT NULL,
    standing integer NOT NULL,
    last_placed_at bigint NOT NULL,
    staged_from bigint NOT NULL,
    staged_to bigint NOT NULL,
    attempts integer NOT NULL,
    retry_at bigint NOT NULL,
    stage text,
    percent integer,
    failure text
);
CREATE SEQUENCE public.auctions_number_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.auctions_number_seq OWNED BY public.auctions.number;
CREATE TABLE public.bidders (
    number bigint NOT NULL,
    auction integer NOT NULL,
    id text NOT NULL,
    name text NOT NULL,
    token_hash bytea,
    token_serial bigint NOT NULL,
    swapped boolean NOT NULL,
    token_replacements bigint NOT NULL
);
CREATE TABLE public.bids (
    number bigint NOT NULL,
    bidder bigint NOT NULL,
    token_serial bigint,
    id bytea,
    placed_at bigint NOT NULL,
    ask bytea,
    value bigint,
    salt bytea,
    receipt bytea
);
CREATE TABLE public.results (
    auction integer NOT NULL,
    document text NOT NULL
);
CREATE TABLE public.terms (
    auction integer NOT NULL,
    document text NOT NULL
);
CREATE TABLE public.verdict_blocks (
    number bigint NOT NULL,
    document text NOT NULL
);
ALTER TABLE ONLY public.auctioneers ALTER COLUMN number SET DEFAULT nextval('public.auctioneers_number_seq'::regclass);
ALTER TABLE ONLY public.auctions ALTER COLUMN number SET DEFAULT nextval('public.auctions_number_seq'::regclass);
INSERT INTO public.alembic_version VALUES ('0001');
INSERT INTO public.answers VALUES ('\x1dd6cacadda3a228bc039497453f8386ac03e9618745378639c542a8a3ed526c', '\x1bdd96d93e7d0e5848a41a281f237d4b23ec97f8879f9367cdb549ed1836ce17', true, '{"id":"9d0b678585e99f49c5b9d4ed","bundle":{"A":1},"value":"5.00","placed_at":"2026-12-21T06:00:37.221084Z","salt":"ddd57ab3a4b45258713f2662bcb86eb8","receipt":"eeb599d38b7af1b0dfc88af47e2fa941eb6ab6cc1c4ead1ebabd6398dd772105"}', 1797832837221084);
INSERT INTO public.answers VALUES ('\x34d47f032d020abce78a471230ea924a37424dfb71ecbdc01c9a7181266925ef', '\x1bdd96d93e7d0e5848a41a281f237d4b23ec97f8879f9367cdb549ed1836ce17', true, '{"id":"9fbab2eb7b83126ec5bb007f","bundle":{"A":1},"value":"5.00","placed_at":"2026-12-21T06:00:37.358294Z","salt":"bde2ae3c824774ce1ff229799f47a869","receipt":"c7411d02d1af9b344b58546dfa0a7cc135c162826a81898bac849bccccca1ca8"}', 1797832837358294);
INSERT INTO public.answers VALUES ('\xd2271410eab9b67643f652d0aa2e93caee385757a6e32f9f815f742ff6fc17b0', '\x1bdd96d93e7d0e5848a41a281f237d4b23ec97f8879f9367cdb549ed1836ce17', true, '{"id":"b47e0737135205cb63c6f856","bundle":{"A":1},"value":"5.00","placed_at":"2026-12-21T06:00:37.484195Z","salt":"a61e782d9711808adb01130771e9594d","receipt":"a9df7810d257dc90ef0b5a21a81b8d64401dad98dfdb6fe059f1bd4a0be82885"}', 1797832837484195);
INSERT INTO public.auctioneer_tokens VALUES ('\xf2e741df9d03a21d4293b7ff880b671c4d6a8c2661f6e303ca68799df0294dfb', 1);
INSERT INTO public.auctioneers VALUES (1, 'keeper');
INSERT INTO public.auctioneers VALUES (2, 'default');
INSERT INTO public.auctions VALUES (2, '080a6dbc9eed9985df3c2cb5', 1, 'Test', 328, 'open', 1797832837135493, NULL, 3, 1, 5, 2, 1797832837446265, 0, 0, 0, 0, NULL, NULL, NULL);
INSERT INTO public.auctions VALUES (3, '1f9f852e79e5aeb14bca0613', 1, 'Test', 328, 'cancelled', 1797832837167085, NULL, 3, 1, 5, 2, 1797832837557632, 0, 0, 0, 0, NULL, NULL, NULL);
INSERT INTO public.auctions VALUES (1, '0bc65e615c50a72ce72fb3c1', 1, 'Test', 328, 'closed', 1797832837066573, NULL, 3, 1, 5, 2, 1797832837320756, 0, 0, 1, 0, NULL, NULL, NULL);
INSERT INTO public.auctions VALUES (4, 'a19f1eb29e9336c7daaa9739', 1, 'Example', 526, 'closed', 1797832837602826, NULL, 4, 0, 4, 4, 1797832837613399, 0, 0, 1, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (68719476736, 1, '000000fa7ccffd779a90ee4b', 'x', '\x17b23d8786c4f838bea1f46d05cc5cfd9127c97b2550695c6e424ff23acff246', 1, true, 0);
INSERT INTO public.bidders VALUES (68719476737, 1, '000001dbeb7bbbf47bf35ff6', 'y', '\x22fea5dfde6371b233a9fdfe60ee9f049d344d36f4dd011337b0e9015e90b05d', 1, false, 1);
INSERT INTO public.bidders VALUES (68719476738, 1, '000002db6cc688db85e6a95b', 'i', NULL, 0, false, 0);
INSERT INTO public.bidders VALUES (137438953472, 2, '00000057deb59cd2356ec543', 'x', '\xaa7a6be54f649aad1b6a2286a90f3a8042eab29196fd2928adf40c28d8ab02a8', 1, true, 0);
INSERT INTO public.bidders VALUES (137438953473, 2, '000001f14f3cb5c2ef879c7e', 'y', '\xcbce058b8afd77e79a84cde9bceaed7f439156dade0654a6c14229f64d4d0460', 1, false, 1);
INSERT INTO public.bidders VALUES (137438953474, 2, '000002eef742322991894326', 'i', NULL, 0, false, 0);
INSERT INTO public.bidders VALUES (206158430208, 3, '000000107ac06a2fa544f6b7', 'x', '\x5c955a772b58407d2c97dc4d12a2f3e4665131de25e51ea103b20db77ae15712', 1, true, 0);
INSERT INTO public.bidders VALUES (206158430209, 3, '0000013c41d290fa5bd34ab8', 'y', '\x3221603229518da22aef5fd7304920196b5722e37cb95de9e4a07d5d06fb438a', 1, false, 1);
INSERT INTO public.bidders VALUES (206158430210, 3, '000002050bc5911f08eee434', 'i', NULL, 0, false, 0);
INSERT INTO public.bidders VALUES (274877906944, 4, '00000091b7db376ca85d21f6', 'x', NULL, 0, false, 0);
INSERT INTO public.bidders VALUES (274877906945, 4, '0000015ed64bdf04c9bd6b22', 'y', NULL, 0, false, 0);
INSERT INTO public.bidders VALUES (274877906946, 4, '0000028f210ba9c757a82d05', 'z', NULL, 0, false, 0);
INSERT INTO public.bidders VALUES (274877906947, 4, '000003aec0faf403d75ed0ca', 'w', NULL, 0, false, 0);
INSERT INTO public.bids VALUES (68719476736, 68719476736, 1, '\x9d0b678585e99f49c5b9d4ed', 1797832837221084, '\x0000000001000000', 500, '\xddd57ab3a4b45258713f2662bcb86eb8', '\xeeb599d38b7af1b0dfc88af47e2fa941eb6ab6cc1c4ead1ebabd6398dd772105');
INSERT INTO public.bids VALUES (68719476737, 68719476736, 1, '\x77a3d6e07ee7c29e828e416c', 1797832837244404, '\x00000000010000000200000002000000', 700, '\xb2c79ad7253a0f151d4d33a9e82587e6', '\xa092797eb78402904d7a83f5eb6f63c9e8759881eb07aafab546cd0613c41e94');
INSERT INTO public.bids VALUES (68719476738, 68719476737, 0, '\xee1e85baf23e460758131b2a', 1797832837265749, '\x0000000001000000', 600, '\xbd8810d0bb1554255d08c733f1e567c1', '\xe5695e4eef7baf801f8aa87ea3e6c9d6adc25d970f14bb4e5cb19811cbefaf88');
INSERT INTO public.bids VALUES (68719476739, 68719476737, 0, NULL, 1797832837287949, NULL, NULL, NULL, NULL);
INSERT INTO public.bids VALUES (68719476740, 68719476738, NULL, '\xde6e6a1e62b399054405fded', 1797832837320756, '\x0000000001000000', 200, '\x2a89d54d6ed44171b4ce83de3e1333f5', '\xc2bfe8d1223924d55f35f4083a493eb3a347cd506d8e6affe8bfc0189522895f');
INSERT INTO public.bids VALUES (137438953472, 137438953472, 1, '\x9fbab2eb7b83126ec5bb007f', 1797832837358294, '\x0000000001000000', 500, '\xbde2ae3c824774ce1ff229799f47a869', '\xc7411d02d1af9b344b58546dfa0a7cc135c162826a81898bac849bccccca1ca8');
INSERT INTO public.bids VALUES (137438953473, 137438953472, 1, '\x9da1efc5746ab40a2a428467', 1797832837379112, '\x00000000010000000200000002000000', 700, '\x16aa5d7699b4fb50fc9577c98cf8ec97', '\xca50c260ed9f2a3b9791f1caef8a9b6135ae93c0577596d90fa2e318224f2fdc');
INSERT INTO public.bids VALUES (137438953474, 137438953473, 0, '\x5a15ae65f1f8761917497361', 1797832837399848, '\x0000000001000000', 600, '\xc024692eb89e608c4b9c7ef1b3ca0b26', '\xe788ce7107554d3c8c7807189f6699f598be7b0f9c9a93039c73ae9b3179cef0');
INSERT INTO public.bids VALUES (137438953475, 137438953473, 0, NULL, 1797832837415073, NULL, NULL, NULL, NULL);
INSERT INTO public.bids VALUES (137438953476, 137438953474, NULL, '\x346bbe78f71371c252d1d6e9', 1797832837446265, '\x0000000001000000', 200, '\xaa195fe8d498d7b6472d0eaadc0758aa', '\x8837182022751927c22ffe06180e6b80ff5de80f7a8ccdbe885a91ebd89de602');
INSERT INTO public.bids VALUES (206158430208, 206158430208, 1, '\xb47e0737135205cb63c6f856', 1797832837484195, '\x0000000001000000', 500, '\xa61e782d9711808adb01130771e9594d', '\xa9df7810d257dc90ef0b5a21a81b8d64401dad98dfdb6fe059f1bd4a0be82885');
INSERT INTO public.bids VALUES (206158430209, 206158430208, 1, '\x7fc7e4198c3166ca346f7447', 1797832837500640, '\x00000000010000000200000002000000', 700, '\xb1ee02bd6eae42317446d4f7d7b5adcd', '\xfe2855e55a87004b2bd60521027f7b6b47ddd6f7df55a3d84b2993b04d6889e6');
INSERT INTO public.bids VALUES (206158430210, 206158430209, 0, '\x6e41d10efe2ef25be29d8a91', 1797832837521229, '\x0000000001000000', 600, '\x0e3eff7f021adc43fe569509d1c26086', '\x47b9a70d3feaaad9fd81008373d42497ef48e86c42eef99102ec7906bfb95bd2');
INSERT INTO public.bids VALUES (206158430211, 206158430209, 0, NULL, 1797832837528824, NULL, NULL, NULL, NULL);
INSERT INTO public.bids VALUES (206158430212, 206158430210, NULL, '\x24a2a4ca26455aa7435f3dbc', 1797832837557632, '\x0000000001000000', 200, '\xf16b71ffa5e3c584d20083550a9e2515', '\x1e091d73bab96f14e6a37019a5434b6647f96d32fbaade736943a5f89bb7fa6d');
INSERT INTO public.bids VALUES (274877906944, 274877906944, NULL, '\x4cbcf1660635f84c796230d8', 1797832837613399, '\x000000000100000003000000', 4000, '\x4edca252a10887df4b4d4e9a2520386f', '\x76278bf73156cddf93da5e75f473b1277746ab4462222db4d8ff84e4a0a40023');
INSERT INTO public.bids VALUES (274877906945, 274877906945, NULL, '\x4612d51983bbde67e5f12a60', 1797832837613399, '\x000000000100000002000000', 3000, '\x0c52747eb696545d5fa22972e7d5c055', '\xdb05e6f366016cf6dfd38d8f5d60938fb8e761576df66bf76e4b107acd1d1901');
INSERT INTO public.bids VALUES (274877906946, 274877906946, NULL, '\x69121fde9c3426df2143ba67', 1797832837613399, '\x020000000300000003000000', 1800, '\xaa8136973e1df876aa3c4960b31f179d', '\x574dbe855e0bd95f6e413e1b134767fcdc434a3ac929327bc016c16e26f9959e');
INSERT INTO public.bids VALUES (274877906947, 274877906947, NULL, '\x4affc7d662be09df100d7978', 1797832837613399, '\x000000000200000001000000', 500, '\xc3f60e3f19647db70de001010da63fb8', '\x92b9f94e8c098775801d667939aacd3e417faaf48b9e98ab786de7f26855f0d8');
INSERT INTO public.results VALUES (1, '{"result":{"bids":2,"winners":1,"welfare":"7.00","revenue":"2.37","sold":{"A":1,"B":0,"C":2},"token_replacements":1,"names_digest":"bf6bc9d4f68417848d5e79d2809d80fb6a7e8876b8c9b98671b8f029b2adfcd5","record_digest":"30b9f7249462f92f67200808c902918c815bb7b98a177951e57e3f4db0f396ee"},"certificate":{"welfare":"7.00","upper_bound":"7.00","ratio":1.0,"efficiency":1.0,"guarantee":4.674235,"method":"lp","prices":{"A":"2","B":"0","C":"0"}},"names_salt":"fdf50eaced4436905db7ffe195dc5e98","first_bids":[1],"winners":[1],"largest_winners":[1]}');
INSERT INTO public.results VALUES (4, '{"result":{"bids":4,"winners":3,"welfare":"75.00","revenue":"56.64","sold":{"ab":4,"bc":3,"cd":2,"da":2},"node_sold":{},"token_replacements":0,"names_digest":"47cae714f801b102a7049ff061128090576b760efc31362c0109d4ceaf19947a","record_digest":"3476fff74df85f29ce33145611d35f276b9be65d15ab491a50be603b2dde30fb"},"certificate":{"welfare":"75.00","upper_bound":"88.00","ratio":1.173334,"efficiency":0.852272,"guarantee":5.618805,"method":"column-generation","prices":{"ab":"5","bc":"0","cd":"5","da":"0"},"node_prices":{}},"names_salt":"ca39eb7bdb2134b23903fcc0a0ce433b","first_bids":[0],"winners":[3],"largest_winners":[0,1,3]}');
INSERT INTO public.terms VALUES (1, '{"title":"Test","currency":null,"decimals":2,"rule":"greedy-1","max_bundle_size":null,"max_quantity":null,"disclosure":"full","goods":[{"name":"A","supply":1,"reserve":"0.00","reference_price":null},{"name":"B","supply":1,"reserve":"0.00","reference_price":null},{"name":"C","supply":5,"reserve":"1.00","reference_price":null}]}');
INSERT INTO public.terms VALUES (2, '{"title":"Test","currency":null,"decimals":2,"rule":"greedy-1","max_bundle_size":null,"max_quantity":null,"disclosure":"full","goods":[{"name":"A","supply":1,"reserve":"0.00","reference_price":null},{"name":"B","supply":1,"reserve":"0.00","reference_price":null},{"name":"C","supply":5,"reserve":"1.00","reference_price":null}]}');
INSERT INTO public.terms VALUES (3, '{"title":"Test","currency":null,"decimals":2,"rule":"greedy-1","max_bundle_size":null,"max_quantity":null,"disclosure":"full","goods":[{"name":"A","supply":1,"reserve":"0.00","reference_price":null},{"name":"B","supply":1,"reserve":"0.00","reference_price":null},{"name":"C","supply":5,"reserve":"1.00","reference_price":null}]}');
INSERT INTO public.terms VALUES (4, '{"title":"Example","currency":null,"decimals":2,"rule":"greedy-1","max_bundle_size":null,"max_quantity":null,"disclosure":"summary","network":{"directed":false,"reserve":"0.00","nodes":[{"name":"a","capacity":null},{"name":"b","capacity":null},{"name":"c","capacity":null},{"name":"d","capacity":null}],"links":[{"name":"ab","source":"a","target":"b","capacity":4},{"name":"bc","source":"b","target":"c","capacity":4},{"name":"cd","source":"c","target":"d","capacity":4},{"name":"da","source":"d","target":"a","capacity":4}]}}');
INSERT INTO public.verdict_blocks VALUES (68719476736, '{"bids":[1,4],"bidders":[0,2],"won":[1,0],"critical_values":[237,592],"contested":[0,0],"paths":[]}');
INSERT INTO public.verdict_blocks VALUES (274877906944, '{"bids":[0,1,2,3],"bidders":[0,1,2,3],"won":[1,1,0,1],"critical_values":[3118,2546,2122,0],"contested":[2,2,2,-1],"paths":[[0],[3,2,1],null,[0,1]]}');
SELECT pg_catalog.setval('public.auctioneers_number_seq', 2, true);
SELECT pg_catalog.setval('public.auctions_number_seq', 4, true);
ALTER TABLE ONLY public.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.answers
    ADD CONSTRAINT answers_pkey PRIMARY KEY (key_hash);
ALTER TABLE ONLY public.auctioneer_tokens
    ADD CONSTRAINT auctioneer_tokens_pkey PRIMARY KEY (token_hash);
ALTER TABLE ONLY public.auctioneers
    ADD CONSTRAINT auctioneers_pkey PRIMARY KEY (number);
ALTER TABLE ONLY public.auctions
    ADD CONSTRAINT auctions_pkey PRIMARY KEY (number);
ALTER TABLE ONLY public.bidders
    ADD CONSTRAINT bidders_pkey PRIMARY KEY (number);
ALTER TABLE ONLY public.bids
    ADD CONSTRAINT bids_pkey PRIMARY KEY (number);
ALTER TABLE ONLY public.results
    ADD CONSTRAINT results_pkey PRIMARY KEY (auction);
ALTER TABLE ONLY public.terms
    ADD CONSTRAINT terms_pkey PRIMARY KEY (auction);
ALTER TABLE ONLY public.verdict_blocks
    ADD CONSTRAINT verdict_blocks_pkey PRIMARY KEY (number);
CREATE INDEX answers_by_age ON public.answers USING btree (kept_at);
CREATE UNIQUE INDEX auctioneers_by_name ON public.auctioneers USING btree (name);
CREATE INDEX auctions_by_auctioneer ON public.auctions USING btree (auctioneer, number);
CREATE UNIQUE INDEX auctions_by_id ON public.auctions USING btree (id);
CREATE INDEX auctions_by_state ON public.auctions USING btree (state, closes_at);
CREATE UNIQUE INDEX bidders_by_name ON public.bidders USING btree (auction, name);
CREATE UNIQUE INDEX bidders_by_token ON public.bidders USING btree (token_hash) WHERE (token_hash IS NOT NULL);
CREATE INDEX bids_by_bidder ON public.bids USING btree (bidder, number);
ALTER TABLE ONLY public.auctioneer_tokens
    ADD CONSTRAINT auctioneer_tokens_auctioneer_fkey FOREIGN KEY (auctioneer) REFERENCES public.auctioneers(number);
ALTER TABLE ONLY public.auctions
    ADD CONSTRAINT auctions_auctioneer_fkey FOREIGN KEY (auctioneer) REFERENCES public.auctioneers(number);
ALTER TABLE ONLY public.results
    ADD CONSTRAINT results_auction_fkey FOREIGN KEY (auction) REFERENCES public.auctions(number);
ALTER TABLE ONLY public.terms
    ADD CONSTRAINT terms_auction_fkey FOREIGN KEY (auction) REFERENCES public.auctions(number);
