package io.gatehouse.it.identity;

import io.gatehouse.testing.Daemon;
import io.gatehouse.testing.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;

/** Debian's SimpleSAMLphp as an identity provider. It demands signed messages, and encrypts its assertions. */
final class SimpleSamlPhp {
    private static final Path WEB_ROOT = Path.of("/usr/share/simplesamlphp/www");

    private SimpleSamlPhp() {}

    static String metadataOf(Daemon server) {
        return "http://127.0.0.1:" + server.port() + "/saml2/idp/metadata.php";
    }

    /** {@code gatewayMetadata} is the file in which it will find the gateway's own. */
    static Daemon start(Path folder, Path gatewayMetadata) throws IOException, GeneralSecurityException {
        Programs.requirePresent("simplesamlphp", Files.exists(WEB_ROOT));
        Files.createDirectories(folder);
        int port = Programs.freePort();
        Files.writeString(folder.resolve("key.pem"), TestProvider.KEY.keyPem());
        Files.writeString(folder.resolve("certificate.pem"), TestProvider.KEY.certificatePem());
        Files.writeString(folder.resolve("config.php"), """
                <?php $config = ['baseurlpath' => 'http://127.0.0.1:%d/', 'certdir' => '%2$s/', 'metadatadir' => '%2$s/', 'tempdir' => '%2$s',
                  'secretsalt' => 'only-for-tests', 'logging.handler' => 'errorlog', 'enable.saml20-idp' => true, 'module.enable' => ['exampleauth' => true],
                  'session.phpsession.savepath' => '%2$s', 'session.cookie.secure' => false,
                  'metadata.sources' => array_merge([['type' => 'flatfile']], file_exists('%3$s') ? [['type' => 'xml', 'file' => '%3$s']] : [])];
                """.formatted(port, folder, gatewayMetadata));
        Files.writeString(folder.resolve("authsources.php"), """
                <?php $config = ['people' => ['exampleauth:UserPass', 'dora:correct horse' => ['uid' => ['dora'], 'groups' => ['staff', 'sales']]]];""");
        Files.writeString(folder.resolve("saml20-idp-hosted.php"), """
                <?php $metadata['urn:simple'] = ['host' => '__DEFAULT__', 'privatekey' => 'key.pem', 'certificate' => 'certificate.pem', 'auth' => 'people',
                  'assertion.encryption' => true, 'redirect.validate' => true, 'redirect.sign' => true];""");
        return Daemon.start(
                port,
                Path.of("target/simplesamlphp.out"),
                "env",
                "SIMPLESAMLPHP_CONFIG_DIR=" + folder,
                Programs.require("php").toString(),
                "-d",
                "opcache.enable=0",
                "-d",
                "display_errors=0",
                "-S",
                "127.0.0.1:" + port,
                "-t",
                WEB_ROOT.toString());
    }
}
