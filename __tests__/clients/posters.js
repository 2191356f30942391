// For each real package, a function that posts `body` to `url`.
import { tmpdir } from 'node:os';
import { ApolloClient, gql, HttpLink, InMemoryCache } from '@apollo/client';
import { DynamoDBClient, ListTablesCommand } from '@aws-sdk/client-dynamodb';
import { initializeApp } from '@firebase/app';
import { getFunctions, httpsCallableFromURL } from '@firebase/functions';
import { createClient } from '@supabase/supabase-js';
import { createTRPCUntypedClient, httpLink } from '@trpc/client';
import { Client, fetchExchange } from '@urql/core';
import axios from 'axios';
import got from 'got';
import { request } from 'graphql-request';
import ky from 'ky';
import nodeFetch from 'node-fetch';
import { ofetch } from 'ofetch';
import OpenAI from 'openai';
import Stripe from 'stripe';
import superagent from 'superagent';
import wretch from 'wretch';
import { fetchJson } from '../../dist/esm/index.js';

const headers = { authorization: 'Bearer SECRET-token' };
const mutation = 'mutation ($password: String) { logIn(password: $password) }';
const context = { signal: new AbortController().signal };
export const clients = {
  axios: (url, body) => axios.post(url, body, { headers, proxy: false }),
  ky: (url, json) => ky.post(url, { json, headers, retry: 0 }).json(),
  ofetch: (url, body) => ofetch(url, { method: 'POST', body, headers }),
  got: (url, json) => got.post(url, { json, headers, responseType: 'json' }),
  superagent: (url, body) => superagent.post(url).set(headers).send(body),
  wretch: (url, body) => wretch(url).headers(headers).post(body).json(),
  fetchJson: (url, json) => fetchJson(() => ({ url, json, headers }))(undefined, context),
  'graphql-request': (url, variables) => request(url, mutation, variables, headers),
  apollo: (uri, variables) =>
    new ApolloClient({ link: new HttpLink({ uri, headers }), cache: new InMemoryCache() }).mutate({
      mutation: gql(mutation),
      variables,
    }),
  async urql(url, variables) {
    const client = new Client({ url, exchanges: [fetchExchange], fetchOptions: { headers } });
    throw (await client.mutation(mutation, variables)).error;
  },
  async 'node-fetch'(url) {
    const response = await nodeFetch(url, { headers });
    throw Object.assign(new Error('Refused'), { response, data: await response.json() });
  },
};

// Each SDK is given its endpoint and made-up credentials, and sees none of the machine's settings.
for (const name of Object.keys(process.env)) delete process.env[name];
process.env.HOME = process.env.USERPROFILE = tmpdir() + '/redux-spud-no-home';
const KEY = 'SECRET-key';
const functions = getFunctions(initializeApp({ projectId: 'demo-birds', apiKey: KEY }));
const supabase = (url) =>
  createClient(url, KEY, {
    auth: { persistSession: false, autoRefreshToken: false },
    // Node 20 has no WebSocket, and nothing here opens one.
    realtime: { transport: class {} },
  });
const orThrow = ({ error }) => {
  if (error) throw error;
};
export const sdks = {
  aws: (endpoint, _, requestTimeout) =>
    new DynamoDBClient({
      endpoint,
      region: 'local',
      defaultsMode: 'standard',
      maxAttempts: 1,
      endpointDiscoveryEnabled: false,
      requestHandler: { requestTimeout, throwOnRequestTimeout: true },
      credentials: { accessKeyId: 'made-up', secretAccessKey: KEY },
    }).send(new ListTablesCommand({})),
  trpc: (url, body) =>
    createTRPCUntypedClient({ links: [httpLink({ url, headers })] }).mutation('logIn', body),
  'supabase database': (url, body) =>
    supabase(url)
      .from('birds')
      .insert(body)
      .then(({ error, status }) => orThrow({ error: error && { ...error, status } })),
  'supabase auth': (url, body) =>
    supabase(url)
      .auth.signInWithPassword({ email: 'a@example.com', ...body })
      .then(orThrow),
  'supabase storage': (url) => supabase(url).storage.from('photos').remove(['a']).then(orThrow),
  'supabase functions': (url, body) =>
    supabase(url).functions.invoke('logIn', { body }).then(orThrow),
  stripe(url, metadata, timeout) {
    const { hostname: host, port, pathname } = new URL(url);
    const stripe = new Stripe(KEY, {
      host,
      port,
      timeout,
      protocol: 'http',
      maxNetworkRetries: 0,
      telemetry: false,
    });
    return stripe.rawRequest('POST', pathname, { metadata });
  },
  openai: (baseURL, body, timeout) =>
    new OpenAI({ baseURL, apiKey: KEY, maxRetries: 0, timeout }).post('/responses', { body }),
  firebase: (url, body, timeout) => httpsCallableFromURL(functions, url, { timeout })(body),
};
