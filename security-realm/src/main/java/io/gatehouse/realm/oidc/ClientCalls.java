package io.gatehouse.realm.oidc;

import com.nimbusds.common.contenttype.ContentType;
import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.util.X509CertUtils;
import com.nimbusds.oauth2.sdk.auth.ClientAuthentication;
import com.nimbusds.oauth2.sdk.auth.ClientSecretBasic;
import com.nimbusds.oauth2.sdk.auth.ClientSecretPost;
import com.nimbusds.oauth2.sdk.auth.JWTAuthenticationClaimsSet;
import com.nimbusds.oauth2.sdk.auth.PrivateKeyJWT;
import com.nimbusds.oauth2.sdk.auth.Secret;
import com.nimbusds.oauth2.sdk.http.HTTPRequest;
import com.nimbusds.oauth2.sdk.id.Audience;
import com.nimbusds.oauth2.sdk.id.ClientID;
import com.nimbusds.oauth2.sdk.util.URLUtils;
import io.gatehouse.realm.provider.Fetched;
import io.gatehouse.realm.provider.ProviderHttp;
import io.gatehouse.realm.users.SourceUnavailableException;
import java.security.interfaces.ECPublicKey;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The calls in which the gateway proves that it is the provider's client. */
record ClientCalls(ProviderSettings settings, Fetched<Metadata> metadata, ProviderHttp http) {
    ProviderHttp.Answer post(String endpoint, Map<String, String> fields) {
        Optional<ClientAuthentication> proof = proof();
        Map<String, String> all = new HashMap<>(fields);
        if (proof.isEmpty()) {
            all.put("client_id", settings.clientId());
        }
        HTTPRequest request =
                new HTTPRequest(HTTPRequest.Method.POST, metadata.get().require(endpoint));
        request.setEntityContentType(ContentType.APPLICATION_URLENCODED);
        request.setBody(encoded(all));
        proof.ifPresent(given -> given.applyTo(request));
        return http.send(request);
    }

    static String encoded(Map<String, String> fields) {
        Map<String, List<String>> lists = new TreeMap<>();
        fields.forEach((name, value) -> lists.put(name, List.of(value)));
        return URLUtils.serializeParameters(lists);
    }

    private Optional<ClientAuthentication> proof() {
        ClientID client = new ClientID(settings.clientId());
        List<String> methods = metadata.get().document().texts("token_endpoint_auth_methods_supported");
        boolean inBody = methods.contains("client_secret_post") && !methods.contains("client_secret_basic");
        return settings.clientKey()
                .map(key -> signed(client, key))
                .or(() -> settings.clientSecret()
                        .map(Secret::new)
                        .map(secret ->
                                inBody ? new ClientSecretPost(client, secret) : new ClientSecretBasic(client, secret)));
    }

    private ClientAuthentication signed(ClientID client, ProviderSettings.ClientKey key) {
        JWSAlgorithm algorithm = key.certificate().getPublicKey() instanceof ECPublicKey ec
                ? JWSAlgorithm.parse("ES"
                        + Math.min(512, ec.getParams().getCurve().getField().getFieldSize()))
                : JWSAlgorithm.RS256;
        try {
            return new PrivateKeyJWT(
                    new JWTAuthenticationClaimsSet(
                            client, new Audience(metadata.get().require("token_endpoint"))),
                    algorithm,
                    key.key(),
                    key.id().orElse(null),
                    null,
                    X509CertUtils.computeSHA256Thumbprint(key.certificate()),
                    null);
        } catch (JOSEException e) {
            throw new SourceUnavailableException("The clientKey of " + settings + " cannot sign: " + e.getMessage(), e);
        }
    }
}
