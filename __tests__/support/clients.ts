/** Source of `clients`: for each real HTTP client, a function that posts `body` to `url`. */
export const CLIENTS = `
import { ApolloClient, gql, HttpLink, InMemoryCache } from '@apollo/client';
import { Client, fetchExchange } from '@urql/core';
import axios from 'axios';
import got from 'got';
import { request } from 'graphql-request';
import ky from 'ky';
import nodeFetch from 'node-fetch';
import { ofetch } from 'ofetch';
import superagent from 'superagent';
import wretch from 'wretch';

const headers = { authorization: 'Bearer SECRET-token' };
const mutation = 'mutation ($password: String) { logIn(password: $password) }';
const context = { signal: new AbortController().signal };
const clients = {
  axios: (url, body) => axios.post(url, body, { headers, proxy: false }),
  ky: (url, json) => ky.post(url, { json, headers, retry: 0 }),
  ofetch: (url, body) => ofetch(url, { method: 'POST', body, headers }),
  got: (url, json) => got.post(url, { json, headers, responseType: 'json' }),
  superagent: (url, body) => superagent.post(url).set(headers).send(body),
  wretch: (url, body) => wretch(url).headers(headers).post(body).json(),
  fetchJson: (url, json) => spud.fetchJson(() => ({ url, json, headers }))(undefined, context),
  'graphql-request': (url, variables) => request(url, mutation, variables, headers),
  apollo: (uri, variables) =>
    new ApolloClient({ link: new HttpLink({ uri, headers }), cache: new InMemoryCache() })
      .mutate({ mutation: gql(mutation), variables }),
  async urql(url, variables) {
    const client = new Client({ url, exchanges: [fetchExchange], fetchOptions: { headers } });
    throw (await client.mutation(mutation, variables)).error;
  },
  async 'node-fetch'(url) {
    const response = await nodeFetch(url, { headers });
    throw Object.assign(new Error('Refused'), { response, data: await response.json() });
  },
};
`;
