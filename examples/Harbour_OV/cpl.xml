<?xml version="1.0" encoding="UTF-8"?>
<CompositionPlaylist xmlns="http://www.smpte-ra.org/schemas/429-7/2006/CPL">
  <Id>urn:uuid:871375e7-c459-4da0-ad47-c9c7f2461046</Id>
  <IssueDate>2026-12-21T00:00:00+00:00</IssueDate>
  <ContentTitleText>Harbour_SHR_F_EN-en_MOS_2K_20261221_SMPTE_OV</ContentTitleText>
  <ContentKind>short</ContentKind>
  <ContentVersion>
    <Id>urn:uuid:70d9f5ed-59a6-432d-99d6-105396d1ff7b</Id>
    <LabelText>1</LabelText>
  </ContentVersion>
  <RatingList/>
  <ReelList>
    <Reel>
      <Id>urn:uuid:98278b0c-80e7-4dd0-929d-9105827a1397</Id>
      <AssetList>
        <MainPicture>
          <Id>urn:uuid:fec0a1d2-4cb2-4c8b-aa1b-dfbad230c48e</Id>
          <EditRate>24 1</EditRate>
          <IntrinsicDuration>240</IntrinsicDuration>
          <EntryPoint>0</EntryPoint>
          <Duration>240</Duration>
          <Hash>veql7ZgVY9adfXdd63r2TpH6yKM=</Hash>
          <FrameRate>24 1</FrameRate>
          <ScreenAspectRatio>1998 1080</ScreenAspectRatio>
        </MainPicture>
        <MainSubtitle>
          <Id>urn:uuid:5fa3d37b-aff0-4298-8eaa-506aadab5f4d</Id>
          <EditRate>24 1</EditRate>
          <IntrinsicDuration>240</IntrinsicDuration>
          <EntryPoint>0</EntryPoint>
          <Duration>240</Duration>
          <Hash>3VQqGXi1x7b8/Z5HKHnQVLwq8rw=</Hash>
          <Language>en</Language>
        </MainSubtitle>
      </AssetList>
    </Reel>
    <Reel>
      <Id>urn:uuid:86a5efd0-09e1-48ba-86a9-7c829cca487a</Id>
      <AssetList>
        <MainPicture>
          <Id>urn:uuid:356ddc5f-cd1f-4d1d-b0dd-0fdb87e7bba3</Id>
          <EditRate>24 1</EditRate>
          <IntrinsicDuration>240</IntrinsicDuration>
          <EntryPoint>0</EntryPoint>
          <Duration>240</Duration>
          <Hash>AGAM3RH5OQtPrHttIhPtrjuQJmA=</Hash>
          <FrameRate>24 1</FrameRate>
          <ScreenAspectRatio>1998 1080</ScreenAspectRatio>
        </MainPicture>
      </AssetList>
    </Reel>
  </ReelList>
</CompositionPlaylist>
