// A second provider, which knows the gateway by its certificate and gives programs opaque tokens.
import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import Provider from 'oidc-provider';

const [port, callback, logout, certificate] = process.argv.slice(2);
const provider = new Provider(`http://127.0.0.1:${port}`, {
  clients: [
    {
      client_id: 'gate',
      token_endpoint_auth_method: 'private_key_jwt',
      jwks: { keys: [new X509Certificate(readFileSync(certificate)).publicKey.export({ format: 'jwk' })] },
      grant_types: ['authorization_code', 'refresh_token'],
      redirect_uris: [callback],
      post_logout_redirect_uris: [callback],
      backchannel_logout_uri: logout,
    },
    { client_id: 'batch', client_secret: 'only-for-tests', grant_types: ['client_credentials'], response_types: [] },
  ],
  claims: { openid: ['sub'], profile: ['preferred_username'], groups: ['groups'] },
  findAccount: (_, id) => ({ accountId: id, claims: () => ({ sub: id, preferred_username: id, groups: ['staff'] }) }),
  issueRefreshToken: () => true,
  rotateRefreshToken: true,
  ttl: { AccessToken: 3 },
  features: {
    backchannelLogout: { enabled: true },
    clientCredentials: { enabled: true },
    introspection: { enabled: true },
    resourceIndicators: {
      enabled: true,
      getResourceServerInfo: () => ({ scope: '', audience: 'api', accessTokenFormat: 'opaque' }),
    },
  },
});
provider.listen(Number(port), '127.0.0.1');
