<?xml version="1.0" encoding="UTF-8"?>
<facelet-taglib xmlns="https://jakarta.ee/xml/ns/jakartaee" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="https://jakarta.ee/xml/ns/jakartaee https://jakarta.ee/xml/ns/jakartaee/web-facelettaglibrary_4_0.xsd"
    version="4.0">
  <namespace>gatehouse</namespace>
  <tag><tag-name>authenticator</tag-name><source>authenticator.xhtml</source></tag>
  <tag><tag-name>differences</tag-name><source>differences.xhtml</source></tag>
  <tag><tag-name>empty</tag-name><source>empty.xhtml</source></tag>
  <tag><tag-name>events</tag-name><source>events.xhtml</source></tag>
  <tag><tag-name>fields</tag-name><source>fields.xhtml</source></tag>
  <tag><tag-name>findings</tag-name><source>findings.xhtml</source></tag>
  <tag><tag-name>head</tag-name><source>head.xhtml</source></tag>
  <tag><tag-name>losses</tag-name><source>losses.xhtml</source></tag>
  <tag><tag-name>mark</tag-name><source>mark.xhtml</source></tag>
  <tag><tag-name>nav</tag-name><source>nav.xhtml</source></tag>
  <tag><tag-name>parameters</tag-name><source>parameters.xhtml</source></tag>
  <tag><tag-name>passkeys</tag-name><source>passkeys.xhtml</source></tag>
  <tag><tag-name>sessions</tag-name><source>sessions.xhtml</source></tag>
  <tag><tag-name>tabs</tag-name><source>tabs.xhtml</source></tag>
  <tag><tag-name>time</tag-name><source>time.xhtml</source></tag>
</facelet-taglib>
