package io.gatehouse.ejb.identity;

import io.gatehouse.config.auth.AuthConfig;
import io.gatehouse.config.auth.DirectoryConfig;
import io.gatehouse.config.auth.ProviderConfig;
import io.gatehouse.config.auth.RealmConfig;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.xml.SavedText;
import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.KeyReference;
import io.gatehouse.keybox.TlsContexts;
import io.gatehouse.keybox.passphrase.KeyAccess;
import io.gatehouse.keybox.reference.KeyReferences;
import io.gatehouse.realm.ldap.LdapDirectory;
import io.gatehouse.realm.ldap.LdapSettings;
import io.gatehouse.realm.oidc.OpenIdProvider;
import io.gatehouse.realm.oidc.ProviderSettings;
import io.gatehouse.realm.provider.ClaimMapping;
import io.gatehouse.realm.provider.Provider;
import io.gatehouse.realm.saml.SamlProvider;
import io.gatehouse.realm.saml.SamlSettings;
import io.gatehouse.realm.users.SingleUse;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import javax.net.ssl.SSLSocketFactory;

/** Makes providers and directories from their elements. A fault is a {@link KeyboxException} or an {@link IllegalArgumentException}. */
public final class IdentitySources {
    private static final int MAX_METADATA_BYTES = 1 << 20;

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

    /** Of either kind. */
    public static Recipe<?> ofAny(AuthConfig auth, RealmConfig realm, ProviderConfig provider) {
        return provider.isSaml()
                ? new Recipe<>(saml(auth, realm, provider), authorities(auth, provider.settings()))
                : of(auth, realm, provider);
    }

    public static Provider open(Recipe<?> recipe, SingleUse used) {
        return recipe.settings instanceof SamlSettings saml
                ? new SamlProvider(saml, recipe.tls(), used, Clock.systemUTC())
                : new OpenIdProvider((ProviderSettings) recipe.settings, recipe.tls(), Clock.systemUTC());
    }

    /** One that can be probed, and logs nobody in. */
    public static Provider openForCheck(AuthConfig auth, RealmConfig realm, ProviderConfig provider) {
        return open(ofAny(auth, realm, provider), (id, until) -> false);
    }

    private static SamlSettings saml(AuthConfig auth, RealmConfig realm, ProviderConfig provider) {
        Settings given = provider.settings();
        // Or one provider could take another's name, and with it that one's users.
        if (realm.providers().size() > 1
                && SamlProvider.isUrl(given.get(ProviderConfig.METADATA))
                && given.find(ProviderConfig.SAML_ISSUER).isEmpty()) {
            throw new IllegalArgumentException(
                    "issuer: it is needed for metadata at a URL, in a realm with several providers");
        }
        return new SamlSettings(
                provider.name(),
                given.find(ProviderConfig.LABEL).orElse(provider.name()),
                metadataFile(auth, provider)
                        .map(IdentitySources::readMetadata)
                        .orElse(given.get(ProviderConfig.METADATA)),
                given.find(ProviderConfig.SAML_ISSUER),
                given.get(ProviderConfig.ENTITY_ID),
                given.find(ProviderConfig.KEY)
                        .map(name -> privateKey(auth, "key", name))
                        .map(key -> new SamlSettings.Key(key.key(), key.certificate())),
                given.get(ProviderConfig.SIGN_REQUESTS),
                given.get(ProviderConfig.UNSOLICITED),
                given.find(ProviderConfig.NAME_ID_FORMAT),
                given.find(ProviderConfig.EMAIL_ATTRIBUTE),
                mapping(realm, provider),
                given.get(ProviderConfig.TOLERANCE),
                proxy(given));
    }

    public static Optional<Path> metadataFile(AuthConfig auth, ProviderConfig provider) {
        return provider.settings()
                .find(ProviderConfig.METADATA)
                .filter(written -> !SamlProvider.isUrl(written))
                .map(auth.folder()::resolve);
    }

    private static String readMetadata(Path file) {
        try {
            if (!Files.isRegularFile(file) || Files.size(file) > MAX_METADATA_BYTES) {
                throw new IllegalArgumentException("metadata: " + file + " is not a file of up to 1 MB");
            }
            return SavedText.decode(Files.readAllBytes(file), () -> {});
        } catch (IOException e) {
            throw new IllegalArgumentException("metadata: " + file + " cannot be read", e);
        }
    }

    private static Optional<Proxy> proxy(Settings provider) {
        return provider.find(ProviderConfig.PROXY)
                .map(URI::create)
                .map(url ->
                        new Proxy(Proxy.Type.HTTP, InetSocketAddress.createUnresolved(url.getHost(), url.getPort())));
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
                        proxy(given)),
                authorities(auth, given));
    }

    private static ClaimMapping mapping(RealmConfig realm, ProviderConfig provider) {
        Settings given = provider.settings();
        return new ClaimMapping(
                provider.isSaml()
                        ? given.find(ProviderConfig.USER_ATTRIBUTE).or(() -> Optional.of(SamlSettings.NAME_ID))
                        : given.find(ProviderConfig.USER_CLAIM),
                given.find(ProviderConfig.USER_SUFFIX).orElse(""),
                realm.providers().values().stream()
                        .flatMap(other -> other.settings().find(ProviderConfig.USER_SUFFIX).stream())
                        .collect(Collectors.toSet()),
                given.find(provider.isSaml() ? ProviderConfig.GROUPS_ATTRIBUTE : ProviderConfig.GROUPS_CLAIM)
                        .filter(name -> !name.equals("none")),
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

    private static Credential privateKey(AuthConfig auth, String attribute, String name) {
        if (Optional.ofNullable(auth.keys().get(name))
                .flatMap(AuthConfig.KeyObjectConfig::privateKey)
                .isEmpty()) {
            throw new IllegalArgumentException(attribute + ": '" + name + "' is not a KeyObject with a private key");
        }
        return KeyObjects.credential(auth, name);
    }

    private static ProviderSettings.ClientKey clientKey(AuthConfig auth, String name, Settings provider) {
        Credential key = privateKey(auth, "clientKey", name);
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
