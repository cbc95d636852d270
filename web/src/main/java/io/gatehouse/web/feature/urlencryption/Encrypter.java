package io.gatehouse.web.feature.urlencryption;

/** The ways of finding URLs in a response, named as in the configuration. */
enum Encrypter {
    HTMLURLENCRYPTER,
    EXTENDEDHTMLURLENCRYPTER,
    CSSURLENCRYPTER,
    GENERICURLENCRYPTER,
    GENERICURLRELATIVEURLSRESOLVERENCRYPTER
}
