package io.gatehouse.web.feature.login.realm;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.gatehouse.config.auth.AssemblerConfig;
import io.gatehouse.config.auth.AssemblerConfig.Selector;
import io.gatehouse.config.auth.AuthConfig;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.model.ContextConfig;
import io.gatehouse.config.model.WebApp;
import io.gatehouse.ejb.identity.KeyObjects;
import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.KeyReference;
import io.gatehouse.keybox.passphrase.KeyAccess;
import io.gatehouse.keybox.reference.KeyReferences;
import io.gatehouse.realm.token.TokenAssembler;
import io.gatehouse.realm.token.TokenAssembler.From;
import io.gatehouse.realm.token.TokenAssembler.TokenField;
import io.gatehouse.tokens.JwtSigner;
import io.gatehouse.tokens.SecTokenSigner;
import io.gatehouse.tokens.Signers;
import io.gatehouse.tokens.TokenContent;
import io.gatehouse.web.core.component.KeyTypes;
import io.gatehouse.web.core.component.Setup;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The token assemblers of a configuration, and the certificates that it trusts. */
public final class Assemblers {
    /** The values that only a login through a provider has. */
    public static final String PROVIDER = "oidc.provider";

    public static final String SUBJECT = "oidc.subject";

    private static final List<TokenField> USUAL_FIELDS = Stream.concat(
                    Stream.of(
                                    "sessid=sessid",
                                    "userid=userid",
                                    "authlevel=authLevel",
                                    "esauthid=esauthid",
                                    "entryid=entryid",
                                    "domain=domain",
                                    "secroles=roles")
                            .map(pair -> new TokenField(
                                    From.SESSION, "ch.nevis.session." + pair.split("=")[0], pair.split("=")[1])),
                    Stream.of(
                            new TokenField(From.SESSION, PROVIDER, "provider"),
                            new TokenField(From.SESSION, SUBJECT, "subject")))
            .toList();

    private final Map<String, Supplier<TokenAssembler>> byName = new HashMap<>();
    private final Map<Selector, Supplier<TokenAssembler>> bySelector = new HashMap<>();
    private final List<Selector> resourceSelectors;
    private final Set<String> trusted = new HashSet<>();
    private final List<TokenField> allFields = new ArrayList<>();
    private final Cache<String, String> ofRequestsWithoutSession = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(4 << 20)
            .<String, String>weigher((basis, token) -> token.length())
            .expireAfterWrite(Duration.ofHours(1))
            .build();
    private final OwnSigner own;
    private final Supplier<TokenAssembler> usual;

    Assemblers(Setup setup) {
        AuthConfig auth = setup.auth();
        own = new OwnSigner(setup.services().keys().rotating());
        usual = own.following(key -> new TokenAssembler(
                "",
                TokenContent.Layout.TYPED,
                Duration.ofSeconds(28_800),
                ZoneOffset.UTC,
                USUAL_FIELDS,
                new SecTokenSigner(key.key(), key.certificate(), Optional.empty()),
                Signers.fingerprint(key.certificate())));
        for (AssemblerConfig config : auth.assemblers()) {
            Supplier<TokenAssembler> assembler = config.signer()
                    .map(name -> build(config, KeyObjects.credential(auth, name)))
                    .<Supplier<TokenAssembler>>map(fixed -> () -> fixed)
                    .orElseGet(() -> own.following(key -> build(config, key)));
            allFields.addAll(assembler.get().fields());
            byName.put(config.name(), assembler);
            config.selectors().forEach(selector -> bySelector.put(selector, assembler));
        }
        resourceSelectors = bySelector.keySet().stream()
                .filter(selector -> selector.resource().isPresent())
                .sorted(Comparator.comparingInt((Selector selector) ->
                                -selector.resource().orElseThrow().length())
                        .thenComparing(selector -> selector.domain().isEmpty()))
                .toList();
        List<X509Certificate> published = auth.keys().keySet().stream()
                .map(name -> KeyObjects.certificate(auth, name))
                .toList();
        published.forEach(setup.registry()::publish);
        List<X509Certificate> further = furtherVerifiers(setup.context()).stream()
                .flatMap(reference -> reference.signers().stream())
                .toList();
        KeyTypes.watch(setup, "a KeyObject", published);
        KeyTypes.watch(setup, "SectokenVerifierCert", further);
        Stream.of(published, further)
                .flatMap(List::stream)
                .forEach(certificate -> trusted.add(Signers.fingerprint(certificate)));
    }

    static List<KeyReference> furtherVerifiers(ContextConfig context) {
        return context.webApp().contextParameters().get(WebApp.VERIFIER_CERTIFICATES).stream()
                .map(text -> KeyReferences.parse(text.written(), text.base(), KeyAccess.ofProcess()))
                .toList();
    }

    /** Throws {@link IllegalArgumentException} if the algorithm does not fit the key. */
    static TokenAssembler build(AssemblerConfig config, Credential key) {
        Settings spec = config.spec();
        TokenContent.Layout layout =
                TokenContent.Layout.of(spec.get(AssemblerConfig.VERSION)).orElseThrow();
        boolean jwt = layout == TokenContent.Layout.JWT;
        List<TokenField> fields = new ArrayList<>(config.fields().isEmpty() ? USUAL_FIELDS : List.of());
        config.fields()
                .forEach(field -> fields.add(new TokenField(
                        From.valueOf(field.get(AssemblerConfig.FIELD_SOURCE)),
                        field.get(AssemblerConfig.FIELD_KEY),
                        field.get(AssemblerConfig.FIELD_NAME))));
        spec.find(AssemblerConfig.AUDIENCE)
                .ifPresent(audience -> fields.add(new TokenField(From.CONST, audience, "audience")));
        spec.find(AssemblerConfig.ISSUER)
                .or(() -> jwt ? Optional.of("gatehouse") : Optional.empty())
                .ifPresent(issuer -> fields.add(new TokenField(From.CONST, issuer, "issuer")));
        Optional<String> algorithm = spec.find(AssemblerConfig.ALGORITHM);
        return new TokenAssembler(
                config.name(),
                layout,
                spec.get(AssemblerConfig.TTL),
                spec.get(AssemblerConfig.GMT) ? ZoneOffset.UTC : ZoneId.systemDefault(),
                List.copyOf(fields),
                jwt
                        ? new JwtSigner(key.key(), key.certificate(), algorithm)
                        : new SecTokenSigner(key.key(), key.certificate(), algorithm),
                Signers.fingerprint(key.certificate()));
    }

    /** Makes the login's own token. */
    public TokenAssembler forRealm(String realm) {
        return bySelector
                .getOrDefault(
                        new Selector(Optional.of(realm), Optional.empty()),
                        bySelector.getOrDefault(new Selector(Optional.empty(), Optional.empty()), usual))
                .get();
    }

    /** The assembler of the application at this path, if it has one of its own. */
    public Optional<TokenAssembler> forResource(String realm, String path, boolean caseSensitive) {
        for (Selector selector : resourceSelectors) {
            String resource = selector.resource().orElseThrow() + "/";
            if (selector.domain().orElse(realm).equals(realm)
                    && (path + "/").regionMatches(!caseSensitive, 0, resource, 0, resource.length())) {
                return Optional.ofNullable(bySelector.get(selector)).map(Supplier::get);
            }
        }
        return Optional.empty();
    }

    public Optional<TokenAssembler> named(String name) {
        return Optional.ofNullable(byName.get(name)).map(Supplier::get);
    }

    /** The keys that some assembler reads from that source. */
    public Set<String> keysReadFrom(From source) {
        return allFields.stream()
                .filter(field -> field.from() == source)
                .map(TokenField::key)
                .collect(Collectors.toSet());
    }

    public boolean trusts(String signerId) {
        return own.trusts(signerId) || trusted.contains(signerId);
    }

    /** Applications' own tokens that no session can keep, by what they were made from. */
    public Map<String, String> spareTokens() {
        return ofRequestsWithoutSession.asMap();
    }
}
