package io.gatehouse.keybox;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatehouse.keybox.format.KeyFile;
import io.gatehouse.keybox.format.PassphraseSource;
import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestIdentity;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.misc.MiscObjectIdentifiers;
import org.bouncycastle.asn1.misc.ScryptParams;
import org.bouncycastle.asn1.nist.NISTObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.ContentInfo;
import org.bouncycastle.asn1.pkcs.EncryptedData;
import org.bouncycastle.asn1.pkcs.EncryptedPrivateKeyInfo;
import org.bouncycastle.asn1.pkcs.EncryptionScheme;
import org.bouncycastle.asn1.pkcs.KeyDerivationFunc;
import org.bouncycastle.asn1.pkcs.MacData;
import org.bouncycastle.asn1.pkcs.PBEParameter;
import org.bouncycastle.asn1.pkcs.PBES2Parameters;
import org.bouncycastle.asn1.pkcs.PBKDF2Params;
import org.bouncycastle.asn1.pkcs.PKCS12PBEParams;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.Pfx;
import org.bouncycastle.asn1.pkcs.SafeBag;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.DigestInfo;
import org.bouncycastle.crypto.engines.DESedeEngine;
import org.bouncycastle.crypto.modes.CBCBlockCipher;
import org.bouncycastle.pkcs.PKCS12PfxPduBuilder;
import org.bouncycastle.pkcs.PKCS12SafeBag;
import org.bouncycastle.pkcs.bc.BcPKCS12MacCalculatorBuilder;
import org.bouncycastle.pkcs.bc.BcPKCS12PBEOutputEncryptorBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A key file cannot ask for hours of work, or for the whole heap. */
class DerivationLimitTest {
    private static final byte[] BYTES = new byte[16];
    private static final int ENDLESS = Integer.MAX_VALUE;

    static Stream<AlgorithmIdentifier> costlySchemes() {
        return Stream.of(
                pbkdf2(ENDLESS),
                pbes2(new KeyDerivationFunc(PKCSObjectIdentifiers.id_PBKDF2, new PBKDF2Params(BYTES, 2048, 1 << 24))),
                pbes2(new KeyDerivationFunc(MiscObjectIdentifiers.id_scrypt, new ScryptParams(BYTES, 1 << 20, 8, 1))),
                pbes2(new KeyDerivationFunc(MiscObjectIdentifiers.id_scrypt, new ScryptParams(BYTES, 2, 8, 1 << 17))),
                pbes2(new KeyDerivationFunc(MiscObjectIdentifiers.id_scrypt, new ScryptParams(BYTES, 16384, 8, 999))),
                new AlgorithmIdentifier(
                        PKCSObjectIdentifiers.pbeWithSHA1AndDES_CBC, new PBEParameter(new byte[8], ENDLESS)),
                new AlgorithmIdentifier(
                        PKCSObjectIdentifiers.pbeWithSHAAnd3_KeyTripleDES_CBC, new PKCS12PBEParams(BYTES, ENDLESS)));
    }

    @ParameterizedTest
    @MethodSource("costlySchemes")
    void aCostlySchemeIsRefusedWhereverItStands(AlgorithmIdentifier scheme) throws Exception {
        assertRefused(new EncryptedPrivateKeyInfo(scheme, BYTES).getEncoded(), "phrase");
        assertRefused(store(List.of(data(keyBag(scheme))), 1), "phrase");
        assertRefused(store(List.of(encryptedPart(scheme)), 1), "phrase");

        // The reader for such passphrases decrypts every key at once, also one inside an encrypted part.
        char[] passphrase = "grüezi".toCharArray();
        assertRefused(
                new PKCS12PfxPduBuilder()
                        .addEncryptedData(
                                new BcPKCS12PBEOutputEncryptorBuilder(
                                                PKCSObjectIdentifiers.pbeWithSHAAnd3_KeyTripleDES_CBC,
                                                CBCBlockCipher.newInstance(new DESedeEngine()))
                                        .build(passphrase),
                                new PKCS12SafeBag(keyBag(scheme)))
                        .build(new BcPKCS12MacCalculatorBuilder(), passphrase)
                        .getEncoded(),
                "grüezi");
    }

    @Test
    void theIntegrityCheckAndAllPartsOfAStoreCountTogether() throws IOException {
        assertRefused(store(List.of(), ENDLESS), "phrase");
        assertRefused(store(Collections.nCopies(11, encryptedPart(pbkdf2(1_000_000))), 1), "phrase");
    }

    @Test
    void jceksIsNotRead() {
        assertThatThrownBy(() -> open(HexFormat.of().parseHex("cececece0000000200000000"), "phrase"))
                .hasMessageContaining("is a JCEKS store");
    }

    @Test
    void whatOpenSslWritesStillOpens(@TempDir Path folder) throws Exception {
        TestIdentity identity = TestIdentity.authority("signer", "RSA");
        Path plain = Files.writeString(folder.resolve("plain.pem"), identity.keyPem() + identity.certificatePem());
        Path locked = folder.resolve("locked");
        for (String form : List.of("pkcs8 -topk8 -scrypt", "pkcs8 -topk8 -v1 PBE-SHA1-3DES", "pkcs12 -export")) {
            Programs.run("openssl", (form + " -passout pass:phrase -in " + plain + " -out " + locked).split(" "));
            assertThat(open(Files.readAllBytes(locked), "phrase").key())
                    .as(form)
                    .isEqualTo(identity.key());
        }
    }

    private static KeyFile.Unlocked open(byte[] file, String passphrase) {
        return KeyFile.parse(file, "upload", PassphraseSource.with(Optional.of(passphrase)))
                .unlock();
    }

    private static void assertRefused(byte[] file, String passphrase) {
        assertThatThrownBy(() -> open(file, passphrase))
                .isInstanceOf(KeyboxException.class)
                .hasMessageContaining("upload needs more than");
    }

    private static AlgorithmIdentifier pbkdf2(int rounds) {
        AlgorithmIdentifier hash = new AlgorithmIdentifier(PKCSObjectIdentifiers.id_hmacWithSHA256, DERNull.INSTANCE);
        return pbes2(new KeyDerivationFunc(PKCSObjectIdentifiers.id_PBKDF2, new PBKDF2Params(BYTES, rounds, hash)));
    }

    private static AlgorithmIdentifier pbes2(KeyDerivationFunc derivation) {
        EncryptionScheme aes = new EncryptionScheme(NISTObjectIdentifiers.id_aes256_CBC, new DEROctetString(BYTES));
        return new AlgorithmIdentifier(PKCSObjectIdentifiers.id_PBES2, new PBES2Parameters(derivation, aes));
    }

    private static SafeBag keyBag(AlgorithmIdentifier scheme) {
        return new SafeBag(PKCSObjectIdentifiers.pkcs8ShroudedKeyBag, new EncryptedPrivateKeyInfo(scheme, BYTES));
    }

    private static ContentInfo encryptedPart(AlgorithmIdentifier scheme) {
        return new ContentInfo(
                PKCSObjectIdentifiers.encryptedData,
                new EncryptedData(PKCSObjectIdentifiers.data, scheme, new DEROctetString(BYTES)));
    }

    private static ContentInfo data(ASN1Encodable... parts) throws IOException {
        return new ContentInfo(PKCSObjectIdentifiers.data, new DEROctetString(new DERSequence(parts)));
    }

    private static byte[] store(List<ContentInfo> parts, int macRounds) throws IOException {
        DigestInfo mac = new DigestInfo(new AlgorithmIdentifier(NISTObjectIdentifiers.id_sha256), new byte[32]);
        return new Pfx(data(parts.toArray(ContentInfo[]::new)), new MacData(mac, BYTES, macRounds)).getEncoded();
    }
}
