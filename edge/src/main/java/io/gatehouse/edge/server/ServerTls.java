package io.gatehouse.edge.server;

import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.TlsContexts;
import io.netty.buffer.ByteBufAllocator;
import io.netty.handler.codec.http2.Http2SecurityUtil;
import io.netty.handler.ssl.ApplicationProtocolConfig;
import io.netty.handler.ssl.ApplicationProtocolNames;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.JdkSslContext;
import io.netty.handler.ssl.OpenSsl;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslProvider;
import io.netty.handler.ssl.SupportedCipherSuiteFilter;
import io.netty.util.ReferenceCountUtil;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.logging.Logger;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;

/** A certificate with its rules, ready for handshakes. Making one takes a while; sessions resume only within one. */
public final class ServerTls implements AutoCloseable {
    private static final Cleaner CLEANER = Cleaner.create();
    private static final Logger LOG = Logger.getLogger(ServerTls.class.getName());
    private static final int SESSION_CACHE = 4096;
    private static final List<String> TLS_13_CIPHERS =
            List.of("TLS_AES_128_GCM_SHA256", "TLS_AES_256_GCM_SHA384", "TLS_CHACHA20_POLY1305_SHA256");

    private final Credential credential;
    private final TlsRules rules;
    private final SslContext context;
    private final Cleaner.Cleanable release;

    /** Throws {@link KeyboxException} if they cannot be served. */
    public ServerTls(Credential credential, TlsRules rules) {
        this.credential = credential;
        this.rules = rules;
        List<String> ciphers = ciphersFor(credential, rules);
        List<String> protocols = rules.protocols().stream()
                .filter(version -> version.equals("TLSv1.3") || !ciphers.isEmpty())
                .toList();
        if (!protocols.equals(rules.protocols())) {
            String fault = "No cipher that is allowed for TLS 1.2 fits the "
                    + credential.key().getAlgorithm() + " " + credential;
            if (protocols.isEmpty()) {
                throw new KeyboxException(fault);
            }
            LOG.warning(fault + ", so it serves only TLS 1.3.");
        }
        // BoringSSL is faster, but needs the key itself, which an HSM does not give out.
        boolean boringSsl = OpenSsl.isAvailable()
                && credential.key().getEncoded() != null
                && Set.of("RSA", "EC").contains(credential.key().getAlgorithm());
        try {
            SslContextBuilder builder = (boringSsl
                            ? SslContextBuilder.forServer(credential.key(), credential.chain())
                            : SslContextBuilder.forServer(TlsContexts.keys(Optional.of(credential))))
                    .sslProvider(boringSsl ? SslProvider.OPENSSL_REFCNT : SslProvider.JDK)
                    .protocols(protocols)
                    .ciphers(
                            Stream.concat(TLS_13_CIPHERS.stream(), ciphers.stream())
                                    .toList(),
                            SupportedCipherSuiteFilter.INSTANCE)
                    .sessionCacheSize(SESSION_CACHE)
                    .applicationProtocolConfig(new ApplicationProtocolConfig(
                            ApplicationProtocolConfig.Protocol.ALPN,
                            ApplicationProtocolConfig.SelectorFailureBehavior.NO_ADVERTISE,
                            ApplicationProtocolConfig.SelectedListenerFailureBehavior.ACCEPT,
                            offersHttp2(protocols, ciphers)
                                    ? List.of(ApplicationProtocolNames.HTTP_2, ApplicationProtocolNames.HTTP_1_1)
                                    : List.of(ApplicationProtocolNames.HTTP_1_1)));
            // Without one, Netty would read the runtime's authorities, which no client is checked against.
            context = builder.trustManager(TlsContexts.trusting(
                            rules.clientAuthorities().isEmpty()
                                    ? credential.chain()
                                    : List.copyOf(rules.clientAuthorities())))
                    .clientAuth(rules.clientAuthorities().isEmpty() ? ClientAuth.NONE : ClientAuth.OPTIONAL)
                    .build();
        } catch (SSLException | IllegalArgumentException e) {
            throw new KeyboxException("TLS cannot be set up: " + e.getMessage(), e);
        }
        SslContext made = context;
        release = CLEANER.register(this, () -> ReferenceCountUtil.release(made));
    }

    private static List<String> ciphersFor(Credential credential, TlsRules rules) {
        boolean rsa = credential.certificate().getPublicKey().getAlgorithm().startsWith("RSA");
        return (rules.ciphers().isEmpty() ? Http2SecurityUtil.CIPHERS : rules.ciphers())
                .stream()
                        .filter(name -> name.contains(rsa ? "_RSA_" : "_ECDSA_"))
                        .toList();
    }

    /** Browsers break off if HTTP/2 comes with an older cipher. */
    private static boolean offersHttp2(List<String> protocols, List<String> ciphers) {
        return !protocols.contains("TLSv1.2") || !ciphers.get(0).contains("_CBC_");
    }

    public Credential credential() {
        return credential;
    }

    public TlsRules rules() {
        return rules;
    }

    /** The JDK's handshake may wait for an HSM, so it runs on {@code workers}. */
    SslHandler newHandler(ByteBufAllocator allocator, Executor workers) {
        try {
            return context instanceof JdkSslContext
                    ? context.newHandler(allocator, workers)
                    : context.newHandler(allocator);
        } finally {
            Reference.reachabilityFence(this);
        }
    }

    /** Frees its native memory once its connections have ended. One that a listener may still choose is left to the collector. */
    @Override
    public void close() {
        release.clean();
    }
}
