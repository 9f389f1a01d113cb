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
INSERT INTO public.answers VALUES ('\x0bc1793915a81588b01a593aa2faf30414afc72ff9be07d79b727a14753833ec', '\x1bdd96d93e7d0e5848a41a281f237d4b23ec97f8879f9367cdb549ed1836ce17', true, '{"id":"8e8a49131fc37bcc6ac05d34","bundle":{"A":1},"value":"5.00","placed_at":"2026-12-21T06:21:41.700516Z","salt":"bdc6519521c41677a37b3a8996ff9f93","receipt":"2fcb05c49f8fbf73474228e7342fa2b8d5db390b482fe94f19ef6e1c804ffdba"}', 1797834101700516);
INSERT INTO public.answers VALUES ('\x48bfae33874fd41d459089095869702689746eba26cf0f5b08fc1aa66473ea91', '\x1bdd96d93e7d0e5848a41a281f237d4b23ec97f8879f9367cdb549ed1836ce17', true, '{"id":"66f4ff4f5ef6887f6664b8e7","bundle":{"A":1},"value":"5.00","placed_at":"2026-12-21T06:21:41.823813Z","salt":"d2044f02c65d6840ed18e1ab0c60749f","receipt":"82801c7d00154a80ac5701f8161a1c369ca17263aad7cddb29a29d829394b9a1"}', 1797834101823813);
INSERT INTO public.answers VALUES ('\x5c3fde35fc104777ad280349b8774afcb44b6404c3374ef9a549bbd6fa20d779', '\x1bdd96d93e7d0e5848a41a281f237d4b23ec97f8879f9367cdb549ed1836ce17', true, '{"id":"0a5dced7bf9c3a15b54c9658","bundle":{"A":1},"value":"5.00","placed_at":"2026-12-21T06:21:41.921720Z","salt":"9e568d62cdb4f04e5ec65e553b1b985c","receipt":"f7c0c6e7a58d66890029ccf9b0cc6dd4f371f235d5a18982307cbb9d1a7aa54f"}', 1797834101921720);
INSERT INTO public.auctioneer_tokens VALUES ('\x4307a93233e148b511ea4afdd32ae6d173b551c8269bfc1554f93ccc87a9999d', 1);
INSERT INTO public.auctioneers VALUES (1, 'keeper');
INSERT INTO public.auctioneers VALUES (2, 'default');
INSERT INTO public.auctions VALUES (2, '67325fa0b7d3c1d184b65bfc', 1, 'Test', 328, 'open', 1797834101611521, NULL, 3, 1, 5, 2, 1797834101882171, 0, 0, 0, 0, NULL, NULL, NULL);
INSERT INTO public.auctions VALUES (3, '8fb08ed7d59a9ef084f18fd2', 1, 'Test', 328, 'cancelled', 1797834101646863, NULL, 3, 1, 5, 2, 1797834101982319, 0, 0, 0, 0, NULL, NULL, NULL);
INSERT INTO public.auctions VALUES (1, '0de001e0d0142c8c1b6482e1', 1, 'Test', 328, 'closed', 1797834101550690, NULL, 3, 1, 5, 2, 1797834101791703, 0, 0, 1, 0, NULL, NULL, NULL);
INSERT INTO public.auctions VALUES (4, '6a07f96f10c9c30c741f750b', 1, 'Example', 526, 'closed', 1797834102014032, NULL, 4, 0, 4, 4, 1797834102021430, 0, 0, 1, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (68719476736, 1, '000000489ae3f94f943932b1', 'x', '\x0c270de93a39c89bef4fb9648f3c317a1d098dbd3000d4e6a0daae6f8f834e8e', 1, true, 0);
INSERT INTO public.bidders VALUES (68719476737, 1, '0000010dda8c47eaa7dca233', 'y', '\xf15d2d9698939dbdcfed4187bbfe44b3c8860bdcf38c3d2650415c6b170d605e', 1, false, 1);
INSERT INTO public.bidders VALUES (68719476738, 1, '00000289b600969b90520188', 'i', NULL, 0, false, 0);
INSERT INTO public.bidders VALUES (137438953472, 2, '00000085cc53122cd0cadc06', 'x', '\x85238fc3281eae171c531f664a3affd3b952363e17a23eea6e614d23ae8bc935', 1, true, 0);
INSERT INTO public.bidders VALUES (137438953473, 2, '000001af380bdce5b89fb82d', 'y', '\x6f3d4e8e82ab266391cc93f542cff20d4659f13cc0e0cd072c75543b1d58600a', 1, false, 1);
INSERT INTO public.bidders VALUES (137438953474, 2, '0000022df06a3a1b702409e3', 'i', NULL, 0, false, 0);
INSERT INTO public.bidders VALUES (206158430208, 3, '0000005f93f7c14e82bbb8fd', 'x', '\x24edbf618240e1cd879e84a190e4713c37f94c462d92b19768ff1ba7bf4a6a39', 1, true, 0);
INSERT INTO public.bidders VALUES (206158430209, 3, '000001e9ac8a0b0c4303676a', 'y', '\x7d988f4b5c9688f27110a87c2172bd68d4f1bd4da3d46716e9cc6286772b1e17', 1, false, 1);
INSERT INTO public.bidders VALUES (206158430210, 3, '00000212e85c5f54388f1083', 'i', NULL, 0, false, 0);
INSERT INTO public.bidders VALUES (274877906944, 4, '0000004b580fffc7f8390a45', 'x', NULL, 0, false, 0);
INSERT INTO public.bidders VALUES (274877906945, 4, '0000019b4687795b39eea5ef', 'y', NULL, 0, false, 0);
INSERT INTO public.bidders VALUES (274877906946, 4, '00000254c36083a1c7f56b62', 'z', NULL, 0, false, 0);
INSERT INTO public.bidders VALUES (274877906947, 4, '0000032bf873b7d875fdef1f', 'w', NULL, 0, false, 0);
INSERT INTO public.bids VALUES (68719476736, 68719476736, 1, '\x8e8a49131fc37bcc6ac05d34', 1797834101700516, '\x0000000001000000', 500, '\xbdc6519521c41677a37b3a8996ff9f93', '\x2fcb05c49f8fbf73474228e7342fa2b8d5db390b482fe94f19ef6e1c804ffdba');
INSERT INTO public.bids VALUES (68719476737, 68719476736, 1, '\x5a12db05d0984b1d282ef096', 1797834101713668, '\x00000000010000000200000002000000', 700, '\xa361e900b53d6f665b3d4b3b83d980fc', '\x195810302bbe8231fc089daae31ccdf9db54284d3b51ce57a157da71aeb22cc4');
INSERT INTO public.bids VALUES (68719476738, 68719476737, 0, '\xd96cd3b389a0d370fa4a240d', 1797834101723543, '\x0000000001000000', 600, '\x96b1fe077ee4769b55e8b5b8d7e2ff92', '\xd69459e60511b6064cefaf79ed75138ce791e01fcedf073b8fb99a82a4a5b3ef');
INSERT INTO public.bids VALUES (68719476739, 68719476737, 0, NULL, 1797834101737465, NULL, NULL, NULL, NULL);
INSERT INTO public.bids VALUES (68719476740, 68719476738, NULL, '\xa101e85cbdaaf91c93f1b0d7', 1797834101791703, '\x0000000001000000', 200, '\xda2143d266c2c6f665ddb4ed0350a164', '\x8a46180bf51c2b7c7ca136a0a1fbaddcd078e8f0e7f3a10822c5587590740694');
INSERT INTO public.bids VALUES (137438953472, 137438953472, 1, '\x66f4ff4f5ef6887f6664b8e7', 1797834101823813, '\x0000000001000000', 500, '\xd2044f02c65d6840ed18e1ab0c60749f', '\x82801c7d00154a80ac5701f8161a1c369ca17263aad7cddb29a29d829394b9a1');
INSERT INTO public.bids VALUES (137438953473, 137438953472, 1, '\x7627b2a4bcdaef5f7f83e4a7', 1797834101833873, '\x00000000010000000200000002000000', 700, '\xf44a098fbf97f5e3a95f9ff22d7d70a4', '\xb1918ddc444532e236dbf5d97dcea92ce0a04405cae89c6e9f0d603878e945d0');
INSERT INTO public.bids VALUES (137438953474, 137438953473, 0, '\x10a53805390d716aa08425b6', 1797834101843086, '\x0000000001000000', 600, '\x40c8db9066cbff346a8323afdb1159fa', '\xe36a8964298002bbebc51fdc0777591bbe6988860b5b1530f807e68643b1cc12');
INSERT INTO public.bids VALUES (137438953475, 137438953473, 0, NULL, 1797834101851545, NULL, NULL, NULL, NULL);
INSERT INTO public.bids VALUES (137438953476, 137438953474, NULL, '\x5b2631f18d3fc26348cdc7c2', 1797834101882171, '\x0000000001000000', 200, '\xb4306a274f4f502fc4300c13ec79ba41', '\xe5697a4a51d1f33d5273d287ad63d71504354ea8f14e8f454ec7be90e185a1da');
INSERT INTO public.bids VALUES (206158430208, 206158430208, 1, '\x0a5dced7bf9c3a15b54c9658', 1797834101921720, '\x0000000001000000', 500, '\x9e568d62cdb4f04e5ec65e553b1b985c', '\xf7c0c6e7a58d66890029ccf9b0cc6dd4f371f235d5a18982307cbb9d1a7aa54f');
INSERT INTO public.bids VALUES (206158430209, 206158430208, 1, '\xc3ab0edc8e072caa2ffdd79e', 1797834101933162, '\x00000000010000000200000002000000', 700, '\x981844fbc0b66684c3323d2580e36ac8', '\x3f87891c0c70589e5c4f81be3d23c977e8b13470174558ca9e8e42f83a61f9ab');
INSERT INTO public.bids VALUES (206158430210, 206158430209, 0, '\xe67a4b84b72b44ff1e445f60', 1797834101944156, '\x0000000001000000', 600, '\x714956bfabd5d6b60b9bf58f74e50942', '\xa81f534670c35bc4683f81bdb5b010b619d3b93da4edf9b73239f4d2dcef12c7');
INSERT INTO public.bids VALUES (206158430211, 206158430209, 0, NULL, 1797834101952683, NULL, NULL, NULL, NULL);
INSERT INTO public.bids VALUES (206158430212, 206158430210, NULL, '\x7b17ee29ed8dfd08ff92d8d5', 1797834101982319, '\x0000000001000000', 200, '\xf314826b13c76627b3573a72b352b4a8', '\x50f878ca455aa37d3129ea64f0cc6842060b9caabb29bd189fdb95b9f2cc95eb');
INSERT INTO public.bids VALUES (274877906944, 274877906944, NULL, '\xe00dfb4e9af3afcfb0b09896', 1797834102021430, '\x000000000100000003000000', 4000, '\x0477fd28b1a70fc7a630b5b961ca2aca', '\x263f13922d5ff8e8f56a4a0da245b1e6bf6c5b06021bd597475f216b83d78570');
INSERT INTO public.bids VALUES (274877906945, 274877906945, NULL, '\xd2416abd0110554c27159ad0', 1797834102021430, '\x000000000100000002000000', 3000, '\x94a491c9ed02227040f1f2e00ae28bd0', '\x6d076eb8e61c1f9ae26aa1930cf536ff8cbac1781579a94c033f4587834a43a7');
INSERT INTO public.bids VALUES (274877906946, 274877906946, NULL, '\xc0a98d991e8e646d8819c9d4', 1797834102021430, '\x020000000300000003000000', 1800, '\xf8eabf203766ed856f6e80c8968d5aef', '\xa55549b191d96a68f0efc60de3de6f40633894c6f9ec10158a39f1662eb97551');
INSERT INTO public.bids VALUES (274877906947, 274877906947, NULL, '\xfeaa685093a55c706971ee97', 1797834102021430, '\x000000000200000001000000', 500, '\xc5128eb9571475a4732874bdea45e913', '\x419a83becbacd4ba3fe9b023dad7bc1a7331fbee1b146c5f89b6093ca4506ed1');
INSERT INTO public.results VALUES (1, '{"result":{"bids":2,"winners":1,"welfare":"7.00","revenue":"2.37","sold":{"A":1,"B":0,"C":2},"token_replacements":1,"names_digest":"667773fb7f985485ded6b9259929e73c544f93e501f19bf66b22accf061942e1","record_digest":"ffc2b555a341aa917915a2a707bd5470ac358f800fd04cbb6677bfd8bc14aea4"},"certificate":{"welfare":"7.00","upper_bound":"7.00","ratio":1.0,"efficiency":1.0,"guarantee":4.674235,"method":"lp","prices":{"A":"2","B":"0","C":"0"}},"names_salt":"b4fe44a3b89da53617bf67ade8f2952e","first_bids":[1],"winners":[1],"largest_winners":[1]}');
INSERT INTO public.results VALUES (4, '{"result":{"bids":4,"winners":3,"welfare":"75.00","revenue":"56.64","sold":{"ab":4,"bc":3,"cd":2,"da":2},"node_sold":{},"token_replacements":0,"names_digest":"574fd86127e7447679173746a8b804283b6bc6ab8b64fa50d7d8a1d4bffe1d30","record_digest":"bc4380678d7d75e933154f6c1d8b0c350abff1b3272f78c76cffcfc90dcfa99f"},"certificate":{"welfare":"75.00","upper_bound":"88.00","ratio":1.173334,"efficiency":0.852272,"guarantee":5.618805,"method":"column-generation","prices":{"ab":"5","bc":"0","cd":"5","da":"0"},"node_prices":{}},"names_salt":"e5a7426b005bc8e642827e3a466ce273","first_bids":[0],"winners":[3],"largest_winners":[0,1,3]}');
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
