package io.gatehouse.ejb.identity;

import io.gatehouse.config.auth.AuthConfig;
import io.gatehouse.config.auth.DirectoryConfig;
import io.gatehouse.config.auth.ProviderConfig;
import io.gatehouse.config.auth.RealmConfig;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.KeyReference;
import io.gatehouse.keybox.TlsContexts;
import io.gatehouse.keybox.passphrase.KeyAccess;
import io.gatehouse.keybox.reference.KeyReferences;
import io.gatehouse.realm.ldap.LdapDirectory;
import io.gatehouse.realm.ldap.LdapSettings;
import io.gatehouse.realm.oidc.ClaimMapping;
import io.gatehouse.realm.oidc.OpenIdProvider;
import io.gatehouse.realm.oidc.ProviderSettings;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.URI;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import javax.net.ssl.SSLSocketFactory;

/** Makes providers and directories from their elements. A fault is a {@link KeyboxException} or an {@link IllegalArgumentException}. */
public final class IdentitySources {
    /** Equal for as long as the source is the same, so that it can outlive a reload. */
    public record Recipe<T>(T settings, List<X509Certificate> authorities) {
        SSLSocketFactory tls() {
            return TlsContexts.create(TlsContexts.trusting(authorities), Optional.empty())
                    .getSocketFactory();
        }
    }

    private IdentitySources() {}

    public static OpenIdProvider openProvider(Recipe<ProviderSettings> recipe) {
        return new OpenIdProvider(recipe.settings, recipe.tls(), Clock.systemUTC());
    }

    public static LdapDirectory openDirectory(Recipe<LdapSettings> recipe) {
        return new LdapDirectory(recipe.settings, recipe.tls());
    }

    public static Recipe<LdapSettings> of(AuthConfig auth, DirectoryConfig directory) {
        return new Recipe<>(LdapSettings.read(directory::text), authorities(auth, directory.settings()));
    }

    public static Recipe<ProviderSettings> of(AuthConfig auth, RealmConfig realm, ProviderConfig provider) {
        Settings given = provider.settings();
        return new Recipe<>(
                new ProviderSettings(
                        provider.name(),
                        given.find(ProviderConfig.LABEL).orElse(provider.name()),
                        given.get(ProviderConfig.ISSUER),
                        Set.copyOf(given.get(ProviderConfig.TENANTS)),
                        given.get(ProviderConfig.CLIENT_ID),
                        given.find(ProviderConfig.CLIENT_SECRET),
                        given.find(ProviderConfig.CLIENT_KEY).map(name -> clientKey(auth, name, given)),
                        given.get(ProviderConfig.SCOPES),
                        given.get(ProviderConfig.PARAMETERS).stream()
                                .map(pair -> pair.split("=", 2))
                                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1], (first, last) -> last)),
                        given.get(ProviderConfig.USER_INFO),
                        mapping(realm, provider),
                        given.get(ProviderConfig.TOLERANCE),
                        given.get(ProviderConfig.RECHECK),
                        given.find(ProviderConfig.PROXY)
                                .map(URI::create)
                                .map(url -> new Proxy(
                                        Proxy.Type.HTTP,
                                        InetSocketAddress.createUnresolved(url.getHost(), url.getPort())))),
                authorities(auth, given));
    }

    private static ClaimMapping mapping(RealmConfig realm, ProviderConfig provider) {
        Settings given = provider.settings();
        return new ClaimMapping(
                given.find(ProviderConfig.USER_CLAIM),
                given.find(ProviderConfig.USER_SUFFIX).orElse(""),
                realm.providers().values().stream()
                        .flatMap(other -> other.settings().find(ProviderConfig.USER_SUFFIX).stream())
                        .collect(Collectors.toSet()),
                given.find(ProviderConfig.GROUPS_CLAIM).filter(name -> !name.equals("none")),
                given.find(ProviderConfig.GROUP_PREFIX).orElse(""),
                given.get(ProviderConfig.ALLOW),
                levels(provider.levels()));
    }

    public static List<ClaimMapping.Level> levels(List<Settings> elements) {
        return elements.stream()
                .map(level -> new ClaimMapping.Level(
                        level.get(ProviderConfig.LEVEL_NAME),
                        level.get(ProviderConfig.ACR),
                        level.get(ProviderConfig.AMR)))
                .toList();
    }

    private static ProviderSettings.ClientKey clientKey(AuthConfig auth, String name, Settings provider) {
        if (Optional.ofNullable(auth.keys().get(name))
                .flatMap(AuthConfig.KeyObjectConfig::privateKey)
                .isEmpty()) {
            throw new IllegalArgumentException("clientKey: '" + name + "' is not a KeyObject with a private key");
        }
        Credential key = KeyObjects.credential(auth, name);
        return new ProviderSettings.ClientKey(
                key.key(), key.certificate(), provider.find(ProviderConfig.CLIENT_KEY_ID));
    }

    public static Optional<KeyReference> caFile(AuthConfig auth, Settings source) {
        return source.find(ProviderConfig.CA_FILE)
                .map(written -> KeyReferences.parse(written, auth.folder(), KeyAccess.ofProcess()));
    }

    private static List<X509Certificate> authorities(AuthConfig auth, Settings source) {
        return caFile(auth, source).map(KeyReference::trusted).orElse(List.of());
    }
}
